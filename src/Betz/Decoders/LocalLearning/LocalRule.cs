using System.Numerics.Tensors;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.LocalLearning;

/// <summary>Trains one layer on the error of its own readout: ΔWᵢⱼ = η Gᵢⱼ Σₖ Rₖᵢ (targetₖ − Yₖ) (equation 15).</summary>
internal sealed class LocalRule
{
    /// <summary>The share of one learning step in the running size of the input.</summary>
    private const float SizeShare = 0.002f;

    private readonly LocalLayer layer;
    private readonly FastSigmoid surrogate;
    private readonly DoubleFilter presynaptic;
    private readonly SynapseTraces traces;
    private readonly Matrix input, sensitivities, steps, errors;
    private readonly float[] usualSize;
    private readonly float rate, readoutRate, pace;

    public LocalRule(string name, LocalLayer layer, LocalLearningOptions options, DecoderContext context)
    {
        var (state, timing) = (context.State, new LocalTiming(context));
        (this.layer, pace) = (layer, timing.Pace);
        (rate, readoutRate) = ((float)options.Rate * pace, (float)options.ReadoutRate * pace);
        surrogate = new FastSigmoid((float)options.SurrogateSlope, CurrentLif.Threshold);
        presynaptic = new DoubleFilter(
            state, $"{name}.q_p", layer.Weights.Rows, timing.Decay(options.SynapseTau), [timing.Decay(options.MembraneTau)]);
        traces = new SynapseTraces(state, name, layer.Weights, layer.Filtered);
        input = state.Matrix($"{name}.input", 1, layer.Weights.Rows, StateRole.Scratch);
        input[0, layer.Inputs] = 1 / layer.InputHeight;
        sensitivities = state.Matrix($"{name}.sensitivities", 1, layer.Weights.Columns, StateRole.Scratch);
        steps = state.Matrix($"{name}.steps", 1, layer.Weights.Columns, StateRole.Scratch);
        errors = state.Matrix($"{name}.errors", 1, context.Outputs, StateRole.Scratch);
        usualSize = state.Array<float>($"{name}.usual_size", 1, StateRole.Learning);
    }

    /// <summary>Advances the traces over the bin that the layer has just taken, and learns unless the target is empty.</summary>
    public void Step(ReadOnlySpan<float> layerInput, ReadOnlySpan<float> target)
    {
        layerInput[..layer.Inputs].CopyTo(input.Values);
        presynaptic.Advance(input.Values, layer.InputHeight);
        layer.Filtered.Gains.CopyTo(sensitivities.Values);
        surrogate.Gate(layer.Membranes, sensitivities.Values);
        steps.Values.Clear();
        if (!target.IsEmpty)
        {
            TensorPrimitives.Subtract(target, layer.Read(), errors.Row(0));
            Kernels.AddDots(layer.Readout, errors.Values, steps.Row(0));
            TensorPrimitives.Multiply(steps.Values, rate / InputSize(), steps.Values);
            StepReadout();
        }

        traces.Advance(presynaptic.Output, sensitivities.Values, steps.Values);
    }

    // Dividing by ‖P‖² frees the rate from the number of channels; its running mean keeps quiet bins from taking huge steps.
    private float InputSize()
    {
        var size = TensorPrimitives.SumOfSquares(presynaptic.Output);
        usualSize[0] += pace * SizeShare * (size - usualSize[0]);
        return 1 + Math.Max(size, usualSize[0]);
    }

    private void StepReadout()
    {
        if (readoutRate > 0)
        {
            var filtered = layer.Filtered.Output;
            TensorPrimitives.Multiply(errors.Values, readoutRate / (1 + TensorPrimitives.SumOfSquares(filtered)), errors.Values);
            Kernels.AddOuter(layer.Readout, filtered, errors.Values);
        }
    }
}
