using Betz.State;

namespace Betz.Encoders;

/// <summary>One integrate-and-fire neuron a signal: silent at the bottom of the range, at its most at the top.</summary>
internal sealed class RateEncoder(DecoderState state, int signals, int mostSpikes) : SignalEncoder(state, signals, 1)
{
    private readonly float[] charge = state.Array<float>("encoder_charge", signals, StateRole.Activity);

    protected override void Fire(int signal, float level, Span<float> spikes)
    {
        charge[signal] += mostSpikes * Math.Clamp(level, 0, 1);
        spikes[0] = MathF.Floor(charge[signal]);
        charge[signal] -= spikes[0];
    }
}
