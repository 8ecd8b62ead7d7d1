using Betz.State;

namespace Betz.Encoders;

/// <summary>Neurons with Gaussian receptive fields, one spacing wide, laid evenly over each signal's range.</summary>
internal sealed class PopulationEncoder(DecoderState state, int signals, int neurons) : SignalEncoder(state, signals, neurons)
{
    private const float PeakSpikes = 4;

    /// <summary>Further from its centre than this, a neuron's count rounds to zero.</summary>
    private const float FieldRadius = 2.1f;

    protected override void Fire(int signal, float level, Span<float> spikes)
    {
        var position = Math.Clamp(level, 0, 1) * (spikes.Length - 1);
        for (var neuron = 0; neuron < spikes.Length; neuron++)
        {
            var distance = Math.Abs(position - neuron);
            spikes[neuron] = distance < FieldRadius ? MathF.Round(PeakSpikes * MathF.Exp(-distance * distance / 2)) : 0;
        }
    }
}
