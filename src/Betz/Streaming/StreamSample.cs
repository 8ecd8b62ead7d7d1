namespace Betz.Streaming;

/// <summary>One bin of a stream.</summary>
/// <param name="input">One value per channel; NaN where one is missing.</param>
/// <param name="target">One value per output; empty when the bin has no label.</param>
public readonly struct StreamSample(ReadOnlyMemory<float> input, ReadOnlyMemory<float> target = default)
{
    /// <summary>One value per channel.</summary>
    public ReadOnlyMemory<float> Input { get; } = input;

    /// <summary>One value per output; empty when the bin has no label.</summary>
    public ReadOnlyMemory<float> Target { get; } = target;
}
