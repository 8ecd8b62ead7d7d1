using System.Numerics;
using Betz.Numerics;

namespace Betz.Neurons;

/// <summary>
/// Current-based leaky integrate-and-fire neurons: I ← α I + (1 − α) drive, U ← β U + (1 − β) I, then S = [U &gt; 1]. A spike
/// resets the membrane at the start of the next step, so U can still be read for the surrogate. All spans are padded rows.
/// </summary>
internal readonly record struct CurrentLif(float SynapseDecay, float MembraneDecay, bool ResetsToZero)
{
    public const float Threshold = 1;

    public void Step(ReadOnlySpan<float> drive, Span<float> currents, Span<float> membranes, Span<float> spikes)
    {
        var x = drive.Vectors();
        var current = currents.Vectors();
        var u = membranes.Vectors();
        var s = spikes.Vectors();
        var (alpha, beta, threshold) = (SynapseDecay, MembraneDecay, new Vector<float>(Threshold));
        for (var i = 0; i < u.Length; i++)
        {
            current[i] = (alpha * current[i]) + ((1 - alpha) * x[i]);
            var afterReset = u[i] - (s[i] * (ResetsToZero ? u[i] : threshold));
            u[i] = (beta * afterReset) + ((1 - beta) * current[i]);
            s[i] = Vector.GreaterThan<float>(u[i], threshold) & Vector<float>.One;
        }
    }
}
