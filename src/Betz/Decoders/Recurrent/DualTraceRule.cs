using System.Numerics;
using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// The rule of <c>rsnn</c>. A recurrent synapse keeps a fast and a slow mean of its coincidences:
/// Δw = η δ (α fast + β slow). Input synapses keep nothing of their own: Δw = η δ ψ x̄, with one trace x̄ per channel.
/// </summary>
internal sealed class DualTraceRule(RecurrentLayer layer, RsnnOptions options, DecoderContext context) : IRecurrentRule
{
    private readonly Matrix fast = PerSynapse("fast_traces", layer, context.State);
    private readonly Matrix slow = PerSynapse("slow_traces", layer, context.State);
    private readonly Matrix inputTraces = context.State.Matrix("input_traces", 1, layer.Incoming.Rows, StateRole.Eligibility);
    private readonly Matrix filteredErrors = context.State.Matrix("filtered_errors", 1, layer.Size, StateRole.Eligibility);
    private readonly Matrix signals = context.State.Matrix("signals", 1, layer.Size, StateRole.Scratch);
    private readonly TraceMix mix = new(options, context.State, layer.Timing);
    private readonly float fastDecay = layer.Timing.Decay(options.FastTau), slowDecay = layer.Timing.Decay(options.SlowTau);
    private readonly float errorDecay = layer.Timing.Decay(options.ErrorTau);

    private long Synapses => (long)fast.Rows * fast.Columns;

    public void Trace()
    {
        Fading.Follow(inputTraces.Values, layer.Neurons.Decay, 1, layer.Input);
        var pre = layer.EarlierSpikes;
        var post = layer.Spikes.Vectors();
        var quick = fast.Values.Vectors();
        var lasting = slow.Values.Vectors();
        var (fastShare, slowShare) = (new Vector<float>(1 - fastDecay), new Vector<float>(1 - slowDecay));
        var (width, floor) = (fast.Stride / Vector<float>.Count, new Vector<float>(Fading.Negligible));
        for (int i = 0, at = 0; i < fast.Rows; i++)
        {
            var (first, fired) = (layer.FirstTarget(i) / Vector<float>.Count, new Vector<float>(pre[i]));
            for (var k = 0; k < width; k++, at++)
            {
                // The floor keeps a silent synapse's traces out of the denormal numbers.
                var coincidence = (fired * post[first + k]) + floor;
                quick[at] += fastShare * (coincidence - quick[at]);
                lasting[at] += slowShare * (coincidence - lasting[at]);
            }
        }

        Work.Add(macs: 2 * Synapses, acs: 0, accesses: 4 * Synapses);
    }

    public void Step(DeltaReadout readout, ReadOnlySpan<float> pull, float inputStep, float recurrentStep)
    {
        var signal = signals.Values;
        signal.Clear();
        if (options.Credit == RsnnCredit.Neuron)
        {
            Kernels.AddDots(readout.Weights, readout.Errors, signals.Row(0));
        }
        else
        {
            // About as large as a neuron's own share would be.
            signals.Row(0).Fill(TensorPrimitives.Sum<float>(readout.Errors) / MathF.Sqrt(readout.Weights.Columns * layer.Size));
        }

        Fading.Follow(filteredErrors.Values, errorDecay, 1 - errorDecay, signal);
        TensorPrimitives.Add(filteredErrors.Values, pull, signal);
        var (alpha, beta) = mix.Observe(TensorPrimitives.SumOfSquares(readout.Errors));
        if (recurrentStep > 0)
        {
            // Two neurons fire in the same bin less often by the square of its width.
            var step = recurrentStep / (layer.Timing.Pace * layer.Timing.Pace);
            StepRecurrent(step * alpha, step * beta);
        }

        if (inputStep > 0)
        {
            TensorPrimitives.Multiply(signal, layer.Slopes, signal);
            TensorPrimitives.Multiply(signal, inputStep, signal);
            Kernels.AddOuter(layer.Incoming, inputTraces.Row(0), signal);
        }
    }

    private static Matrix PerSynapse(string name, RecurrentLayer layer, DecoderState state) =>
        state.Matrix(name, layer.Size, layer.Recurrent.Columns, StateRole.Eligibility);

    private void StepRecurrent(float fastStep, float slowStep)
    {
        var signal = signals.Values.Vectors();
        var weight = layer.Recurrent.Values.Vectors();
        var quick = fast.Values.Vectors();
        var lasting = slow.Values.Vectors();
        var (width, one) = (fast.Stride / Vector<float>.Count, Vector<float>.One);
        for (int i = 0, at = 0; i < fast.Rows; i++)
        {
            var first = layer.FirstTarget(i) / Vector<float>.Count;
            for (var k = 0; k < width; k++, at++)
            {
                var change = signal[first + k] * ((fastStep * quick[at]) + (slowStep * lasting[at]));
                weight[at] = Vector.ClampNative(weight[at] + change, -one, one);
            }
        }

        Work.Add(macs: 3 * Synapses, acs: 0, accesses: 4 * Synapses);
    }
}
