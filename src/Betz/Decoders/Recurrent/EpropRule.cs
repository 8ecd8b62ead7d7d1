using System.Numerics;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// E-prop (Bellec et al. 2020): Δw = η L ē, where L is the error sent back to the neuron and ē the synapse's trace.
/// </summary>
internal sealed class EpropRule : IRecurrentRule
{
    private readonly RecurrentLayer layer;
    private readonly Eligibility incoming, recurrent;
    private readonly Matrix? randomFeedback;
    private readonly Matrix signals;

    public EpropRule(RecurrentLayer layer, EpropOptions options, DecoderContext context)
    {
        this.layer = layer;
        incoming = new Eligibility(context.State, "input", layer, layer.Incoming);
        recurrent = new Eligibility(context.State, "recurrent", layer, layer.Recurrent);
        signals = context.State.Matrix("signals", 1, layer.Size, StateRole.Scratch);
        if (options.Feedback == EpropFeedback.Random)
        {
            randomFeedback = context.State.Matrix("feedback", layer.Size, context.Outputs, StateRole.Learning);
            new Rng(~context.Seed).FillUniform(randomFeedback, 2 / Math.Sqrt(layer.Size));
        }
    }

    public void Trace()
    {
        incoming.Advance(layer.Input);
        recurrent.Advance(layer.EarlierSpikes);
    }

    public void Step(DeltaReadout readout, ReadOnlySpan<float> pull, float inputStep, float recurrentStep)
    {
        pull.CopyTo(signals.Values);
        Kernels.AddDots(randomFeedback ?? readout.Weights, readout.Errors, signals.Row(0));

        // ψ counts once in every bin, so the traces grow as the bins narrow.
        incoming.Apply(signals.Values, inputStep * layer.Timing.Pace);
        recurrent.Apply(signals.Values, recurrentStep * layer.Timing.Pace);
    }

    /// <summary>The traces of one matrix of synapses.</summary>
    private sealed class Eligibility(DecoderState state, string name, RecurrentLayer layer, Matrix weights)
    {
        private readonly Matrix presynaptic = state.Matrix($"{name}_traces.presynaptic", 1, weights.Rows, StateRole.Eligibility);
        private readonly Matrix filtered =
            state.Matrix($"{name}_traces.filtered", weights.Rows, weights.Columns, StateRole.Eligibility);
        private readonly Matrix? adaptive = layer.Neurons.Adaptation > 0
            ? state.Matrix($"{name}_traces.adaptive", weights.Rows, weights.Columns, StateRole.Eligibility)
            : null;

        private long Synapses => (long)weights.Rows * weights.Columns;

        /// <summary>x̄ ← α x̄ + x; e = ψ (x̄ − β ε); ε ← ρ ε + e; ē ← κ ē + (1 − κ) e / pace.</summary>
        public void Advance(ReadOnlySpan<float> input)
        {
            var neurons = layer.Neurons;
            Fading.Follow(presynaptic.Values, neurons.Decay, 1, input);
            var (beta, rho) = (new Vector<float>(neurons.Adaptation), new Vector<float>(neurons.AdaptationDecay));
            var (height, floor) = (new Vector<float>(1 / layer.Timing.Pace), new Vector<float>(Fading.Negligible));
            var slopes = layer.Slopes.Vectors();
            var decays = layer.RateDecays.Vectors();
            for (var i = 0; i < weights.Rows; i++)
            {
                var x = new Vector<float>(presynaptic[0, i]);
                var trace = filtered.PaddedRow(i).Vectors();
                var epsilon = adaptive is null ? default : adaptive.PaddedRow(i).Vectors();
                var psi = slopes.Slice(FirstVector(i), trace.Length);
                var kappa = decays.Slice(FirstVector(i), trace.Length);
                for (var k = 0; k < trace.Length; k++)
                {
                    // The floor keeps a silent synapse's traces out of the denormal numbers.
                    var e = (psi[k] * x) + floor;
                    if (!epsilon.IsEmpty)
                    {
                        e -= psi[k] * beta * epsilon[k];
                        epsilon[k] = (rho * epsilon[k]) + e;
                    }

                    e *= height;
                    trace[k] = e + (kappa[k] * (trace[k] - e));
                }
            }

            Work.Add(macs: (adaptive is null ? 2 : 4) * Synapses, acs: 0, accesses: (adaptive is null ? 2 : 4) * Synapses);
        }

        public void Apply(ReadOnlySpan<float> signals, float rate)
        {
            if (rate == 0)
            {
                return;
            }

            for (var i = 0; i < weights.Rows; i++)
            {
                var weight = weights.PaddedRow(i).Vectors();
                var trace = filtered.PaddedRow(i).Vectors()[..weight.Length];
                var signal = signals.Vectors().Slice(FirstVector(i), weight.Length);
                for (var k = 0; k < weight.Length; k++)
                {
                    weight[k] += rate * signal[k] * trace[k];
                }
            }

            Work.Add(macs: Synapses, acs: 0, accesses: 3 * Synapses);
        }

        private int FirstVector(int row) => weights == layer.Recurrent ? layer.FirstTarget(row) / Vector<float>.Count : 0;
    }
}
