using System.Numerics;
using Betz.Numerics;

namespace Betz.Neurons;

/// <summary>
/// Leaky integrate-and-fire neurons that reset by subtraction: u ← β u − θ s + I, then s = [u &gt; θ]. A step is
/// <see cref="Leak"/>, adding the currents to the membranes, and <see cref="Fire"/>. All spans are padded rows.
/// </summary>
internal readonly record struct Lif(float Decay, float Threshold)
{
    public void Leak(Span<float> membranes, ReadOnlySpan<float> lastSpikes)
    {
        var u = membranes.Vectors();
        var s = lastSpikes.Vectors();
        var (decay, threshold) = (new Vector<float>(Decay), new Vector<float>(Threshold));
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
