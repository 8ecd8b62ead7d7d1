using System.Numerics;
using Betz.Numerics;

namespace Betz.Neurons;

/// <summary>What a spike does to its membrane.</summary>
internal enum SpikeReset
{
    Subtract,
    Value,
}

/// <summary>
/// Leaky integrate-and-fire neurons: u ← β u − θ s + I, then s = [u &gt; θ]. Given a reset value r, the first is
/// u ← β ((1 − s) u + s r) + I instead. A step is <see cref="Leak"/>, adding the currents to the membranes, and
/// <see cref="Fire"/>. All spans are padded rows.
/// </summary>
internal readonly record struct Lif(float Decay, float Threshold, float? ResetValue = null)
{
    public const string ResetHelp = "After a spike, subtract the threshold, or go to reset_value as NIR export needs.";
    public const string ResetValueHelp = "Potential after a spike, with reset=value.";

    public static Lif Of(double decay, double threshold, SpikeReset reset, double resetValue) =>
        new((float)decay, (float)threshold, reset == SpikeReset.Value ? (float)resetValue : null);

    public void Leak(Span<float> membranes, ReadOnlySpan<float> lastSpikes)
    {
        var u = membranes.Vectors();
        var s = lastSpikes.Vectors();
        var (decay, threshold) = (new Vector<float>(Decay), new Vector<float>(Threshold));
        if (ResetValue is { } reset)
        {
            for (var i = 0; i < u.Length; i++)
            {
                u[i] = decay * (((Vector<float>.One - s[i]) * u[i]) + (s[i] * reset));
            }

            return;
        }

        for (var i = 0; i < u.Length; i++)
        {
            u[i] = (decay * u[i]) - (threshold * s[i]);
        }
    }

    public void Fire(ReadOnlySpan<float> membranes, Span<float> spikes)
    {
        var u = membranes.Vectors();
        var s = spikes.Vectors();
        var threshold = new Vector<float>(Threshold);
        for (var i = 0; i < u.Length; i++)
        {
            s[i] = Vector.GreaterThan<float>(u[i], threshold) & Vector<float>.One;
        }
    }
}
