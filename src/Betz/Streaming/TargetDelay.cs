using Betz.Numerics;

namespace Betz.Streaming;

/// <summary>Holds each target back until a model with a latency gives the prediction for it.</summary>
internal sealed class TargetDelay(int bins, int outputs)
{
    private readonly float[] ring = [.. Enumerable.Repeat(float.NaN, (bins + 1) * outputs)];
    private int head;

    /// <summary>Takes the newest bin's target and returns the one that is due. Either is empty if it is missing.</summary>
    public ReadOnlySpan<float> Exchange(ReadOnlySpan<float> target)
    {
        var slot = ring.AsSpan(head * outputs, outputs);
        slot.Fill(float.NaN);
        target.CopyTo(slot);
        head = (head + 1) % (bins + 1);
        var due = ring.AsSpan(head * outputs, outputs);
        return Finite.All(due) ? due : default;
    }
}
