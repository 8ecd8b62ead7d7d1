using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>A weight matrix with the presynaptic side of its rule: normalisation and, if factorised, per-neuron traces.</summary>
internal sealed class Projection
{
    private readonly RunningRms? rms;
    private readonly DualTrace trace;
    private readonly Matrix presynaptic;

    public Projection(HebbianOptions options, DecoderContext context, Wiring wiring, Rng rng, Projection? leader = null)
    {
        var (state, rule) = (context.State, Plasticity.Of(options, context));
        Synapses = options is { Form: HebbianForm.Windowed, Mode: HebbianMode.Online }
            ? new WindowedSynapses(state, wiring, rule, leader?.Synapses as WindowedSynapses)
            : new PlainSynapses(state, wiring, rule);
        Synapses.Initialise(weights => rng.FillUniform(weights, 1 / Math.Sqrt(wiring.Inputs)));
        rms = options.Rms == RmsScope.Full ? new(state, $"{wiring.Name}.activity_rms", wiring.Inputs, options.RmsTable) : null;
        trace = DualTrace.Of(options, context);
        presynaptic = state.Matrix($"{wiring.Name}.presynaptic", 1, wiring.Inputs, StateRole.Scratch);
    }

    public Synapses Synapses { get; }

    public void Drive(Matrix activity, Matrix membranes) => Synapses.Drive(activity.Row(0), membranes.Values);

    public void SendBack(Matrix errors, Matrix inputErrors) => Synapses.SendBack(errors.Values, inputErrors.Row(0));

    public void Accumulate(Matrix delta, Matrix activity, Matrix? neuronTraces)
    {
        activity.Values.CopyTo(presynaptic.Values);
        rms?.Normalise(presynaptic.Values);
        if (neuronTraces is not null)
        {
            Filter(neuronTraces);
        }

        Synapses.Accumulate(delta.Values, presynaptic.Row(0));
    }

    /// <summary>Equations 2 to 4 on the presynaptic activity alone. Like synaptic traces, these last for one window.</summary>
    private void Filter(Matrix neuronTraces)
    {
        if (Synapses.Step == 0)
        {
            neuronTraces.Values.Clear();
        }

        var p = presynaptic.Values.Vectors();
        var fast = neuronTraces.PaddedRow(0).Vectors();
        var slow = neuronTraces.PaddedRow(1).Vectors();
        for (var i = 0; i < p.Length; i++)
        {
            fast[i] = (trace.FastDecay * fast[i]) + p[i];
            slow[i] = (trace.SlowDecay * slow[i]) + p[i];
            p[i] = (trace.Mix * fast[i]) + ((1 - trace.Mix) * slow[i]);
        }
    }
}
