using Betz.Numerics;
using Betz.State;

namespace Betz.Encoders;

/// <summary>
/// Turns each real-valued signal into the spike counts of a few neurons, from the present and past values alone.
/// </summary>
internal abstract class SignalEncoder
{
    /// <summary>A signal's range ends this many standard deviations from its mean, so that outliers do not coarsen it.</summary>
    private const float Reach = 3;

    private readonly int neuronsEach;
    private readonly float[] low, high;

    protected SignalEncoder(DecoderState state, int signals, int neuronsEach)
    {
        this.neuronsEach = neuronsEach;
        low = state.Array<float>("encoder_low", signals, StateRole.Weights);
        high = state.Array<float>("encoder_high", signals, StateRole.Weights);
        Spikes = state.Array<float>("encoder_spikes", signals * neuronsEach, StateRole.Scratch);
        Array.Fill(low, -Reach);
        Array.Fill(high, Reach);
    }

    /// <summary>The counts of the last bin, signal after signal. The neurons of a missing value hold NaN.</summary>
    public float[] Spikes { get; }

    public void Fit(ReadOnlySpan<Moments> signals)
    {
        for (var s = 0; s < signals.Length; s++)
        {
            low[s] = (float)Math.Max(signals[s].Min, signals[s].Mean - (Reach * signals[s].Spread));
            high[s] = (float)Math.Min(signals[s].Max, signals[s].Mean + (Reach * signals[s].Spread));
        }
    }

    public ReadOnlySpan<float> Encode(ReadOnlySpan<float> values)
    {
        for (var s = 0; s < values.Length; s++)
        {
            var spikes = Spikes.AsSpan(s * neuronsEach, neuronsEach);
            if (float.IsFinite(values[s]))
            {
                var width = high[s] > low[s] ? (double)high[s] - low[s] : 1;
                Fire(s, (float)Math.Clamp((values[s] - (double)low[s]) / width, -1e4, 1e4), spikes);
            }
            else
            {
                spikes.Fill(float.NaN);
            }
        }

        return Spikes;
    }

    /// <summary>Writes one signal's counts. Its level is 0 at the bottom of its fitted range and 1 at the top.</summary>
    protected abstract void Fire(int signal, float level, Span<float> spikes);
}
