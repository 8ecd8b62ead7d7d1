using System.Numerics;
using Betz.Numerics;

namespace Betz.Neurons;

/// <summary>
/// Integrate-and-fire neurons that may fire several times in a bin: once for each whole threshold of charge, with the
/// remainder carried over. Spike counts thus follow the rectified current. All spans are padded rows.
/// </summary>
internal static class BurstingNeuron
{
    public const float Leak = 0.9f;
    public const int MostSpikes = 8;

    public static void Fire(ReadOnlySpan<float> currents, Span<float> membranes, Span<float> spikes)
    {
        var current = currents.Vectors();
        var membrane = membranes.Vectors();
        var count = spikes.Vectors();
        for (var i = 0; i < current.Length; i++)
        {
            var charge = (Leak * membrane[i]) + current[i];
            count[i] = Vector.ClampNative(Vector.Floor(charge), Vector<float>.Zero, new Vector<float>(MostSpikes));
            membrane[i] = Vector.ClampNative(charge - count[i], Vector<float>.Zero, Vector<float>.One);
        }
    }

    /// <summary>Multiplies errors by a stand-in for the count's slope: 1 where the neuron responds, fading outside.</summary>
    public static void Gate(ReadOnlySpan<float> currents, Span<float> errors)
    {
        var current = currents.Vectors();
        var error = errors.Vectors();
        for (var i = 0; i < current.Length; i++)
        {
            var outside = current[i] - Vector.ClampNative(current[i], Vector<float>.Zero, new Vector<float>(MostSpikes));
            var slope = Vector<float>.One / (Vector<float>.One + (4 * outside * outside));
            error[i] *= slope & Vector.GreaterThan<float>(slope, new(0.1f));
        }
    }
}
