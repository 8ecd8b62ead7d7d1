namespace Betz.Decoders;

/// <summary>Scaled data for an offline fit. It never holds the test part.</summary>
internal sealed record TrainingSet(IReadOnlyList<Stretch> Train, IReadOnlyList<Stretch> Validation)
{
    /// <summary>The most threads that the fit may use.</summary>
    public int Threads { get; init; } = 1;
}

/// <summary>
/// Bins that follow one another, scaled as the decoder sees them. All values are finite; a bin that is not
/// <see cref="Valid"/> holds stand-ins, and is run through but not learned from.
/// </summary>
internal sealed record Stretch(float[] Inputs, float[] Targets, bool[] Valid)
{
    public int Bins => Valid.Length;

    public int Channels { get; } = Inputs.Length / Valid.Length;

    public int Outputs { get; } = Targets.Length / Valid.Length;

    public ReadOnlySpan<float> Input(int bin) => Inputs.AsSpan(bin * Channels, Channels);

    public ReadOnlySpan<float> Target(int bin) => Targets.AsSpan(bin * Outputs, Outputs);
}
