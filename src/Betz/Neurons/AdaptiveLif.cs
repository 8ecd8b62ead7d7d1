using System.Numerics;
using Betz.Numerics;

namespace Betz.Neurons;

/// <summary>
/// Leaky integrate-and-fire neurons whose threshold rises with each spike (Bellec et al. 2020):
/// v ← α v + I − z, a ← ρ a + z, then z = [v &gt; 1 + β a] unless the neuron is refractory.
/// With β = 0 they are plain LIF neurons. All spans are padded rows.
/// </summary>
/// <param name="Decay">α.</param>
/// <param name="AdaptationDecay">ρ.</param>
/// <param name="Adaptation">β.</param>
/// <param name="RefractoryBins">The steps after a spike in which a neuron integrates but cannot fire.</param>
internal readonly record struct AdaptiveLif(float Decay, float AdaptationDecay, float Adaptation, int RefractoryBins)
{
    /// <summary>The height of the pseudo-derivative.</summary>
    public const float Dampening = 0.3f;

    /// <summary>
    /// Advances every neuron, and gives its pseudo-derivative ψ = 0.3 max(0, 1 − |v − threshold|), which is 0 while it is
    /// refractory. <paramref name="waits"/> holds the refractory steps that are left.
    /// </summary>
    public void Step(
        ReadOnlySpan<float> drive,
        Span<float> membranes,
        Span<float> adaptations,
        Span<float> waits,
        Span<float> spikes,
        Span<float> slopes)
    {
        var current = drive.Vectors();
        var v = membranes.Vectors();
        var a = adaptations.Vectors();
        var wait = waits.Vectors();
        var z = spikes.Vectors();
        var slope = slopes.Vectors();
        var (zero, one) = (Vector<float>.Zero, Vector<float>.One);
        for (var i = 0; i < v.Length; i++)
        {
            v[i] = Fading.Cut((Decay * v[i]) + current[i] - z[i]);
            a[i] = Fading.Cut((AdaptationDecay * a[i]) + z[i]);
            var excess = v[i] - one - (Adaptation * a[i]);
            var ready = Vector.LessThanOrEqual<float>(wait[i], zero);
            z[i] = Vector.GreaterThan<float>(excess, zero) & ready & one;
            slope[i] = (Dampening * Vector.MaxNative(one - Vector.Abs(excess), zero)) & ready;
            wait[i] = Vector.MaxNative(wait[i] - one, RefractoryBins * z[i]);
        }
    }
}
