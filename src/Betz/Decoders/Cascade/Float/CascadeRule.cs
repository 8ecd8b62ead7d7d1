using System.Numerics.Tensors;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float;

/// <summary>
/// One learning step of the noisy copy. Errors go back through the layers of this bin and never through time. Each step is
/// divided by the size of its layer's input, so that a rate is the change that it makes to a neuron's current.
/// </summary>
internal sealed class CascadeRule
{
    public const float MixingRate = 0.05f, FirstRate = 0.3f, SecondRate = 0.04f;

    /// <summary>The share of a trace's error that is put down to this bin's spikes.</summary>
    private const float TraceCredit = 0.3f;

    /// <summary>Neurons answer to currents from 0 to 8. Where the typical one is this large, hardly any still do.</summary>
    private const float RunawayCurrent = 1000;

    private readonly CascadeNetwork network;
    private readonly FilterChain filters;
    private readonly Whitener whitener;
    private readonly ErrorScale firstScale, secondScale, mixingScale;
    private readonly Matrix channelTraces;
    private readonly Matrix readoutErrors, secondErrors, firstErrors, latentErrors, firstSteps, secondSteps;
    private readonly float[] sentBack, currentSize;
    private readonly int[] clock;
    private readonly int binsPerWhitening;
    private readonly float rate;

    public CascadeRule(
        CascadeNetwork network, CascadeSettings options, DecoderContext context, FilterChain filters, BinTiming timing)
    {
        (this.network, this.filters, rate) = (network, filters, (float)options.Rate * timing.Pace);
        var state = context.State;
        whitener = new Whitener(state, "whitener", network.First.Input.Length, options.Damping);
        firstScale = new ErrorScale(state, "first", options.Hidden[0], timing.Pace);
        secondScale = new ErrorScale(state, "second", options.Hidden[1], timing.Pace);
        mixingScale = new ErrorScale(state, "mixing", 1, timing.Pace);
        channelTraces = state.Matrix("channel_traces", filters.Stages, context.Channels, StateRole.Eligibility);
        readoutErrors = state.Matrix("errors.readout", 1, network.Readout.Columns, StateRole.Scratch);
        secondErrors = state.Matrix("errors.second", 1, options.Hidden[1], StateRole.Scratch);
        firstErrors = state.Matrix("errors.first", 1, options.Hidden[0], StateRole.Scratch);
        latentErrors = state.Matrix("errors.latents", filters.Stages, options.Latents, StateRole.Scratch);
        firstSteps = state.Matrix("steps.first", 1, options.Hidden[0], StateRole.Scratch);
        secondSteps = state.Matrix("steps.second", 1, options.Hidden[1], StateRole.Scratch);
        var mostInputs = network.Matrices[1..].Max(matrix => matrix.Rows);
        sentBack = state.Array<float>("errors.back", mostInputs, StateRole.Scratch);
        currentSize = state.Array<float>("current_size", 1, StateRole.Learning);
        binsPerWhitening = timing.Bins(Whitener.StepsPerUpdate);
        clock = state.Indices("whitener.clock", 1, binsPerWhitening, StateRole.Learning);
    }

    /// <summary>Spike counts are bounded, so steps that are too large show in the currents and never in the output.</summary>
    public bool HasRunAway => currentSize[0] > RunawayCurrent;

    /// <summary>Feeds a padded bin to the network, and to the same filters per channel.</summary>
    public void Absorb(ReadOnlySpan<float> input)
    {
        network.Absorb(input[..channelTraces.Columns]);
        filters.Advance(channelTraces, input);
    }

    /// <summary>Responds to what was absorbed, and steps every matrix toward the goal.</summary>
    public void Step(ReadOnlySpan<float> goal, ReadOnlySpan<float> mask, float readoutRate)
    {
        TensorPrimitives.Subtract(goal, network.Respond(mask), readoutErrors.Row(0));
        StepReadout(readoutRate);
        StepSecond();
        TensorPrimitives.Multiply(firstErrors.Values, mask, firstErrors.Values);
        StepFirst();
        StepMixing();
    }

    private void StepReadout(float readoutRate)
    {
        var neurons = secondErrors.Columns;
        var back = sentBack.AsSpan(0, 2 * neurons);
        back.Clear();
        Kernels.AddDots(network.Readout, readoutErrors.Values, back);
        TensorPrimitives.MultiplyAdd(back[neurons..], TraceCredit, back[..neurons], secondErrors.Row(0));
        var step = Math.Min(rate * readoutRate, 1) / TensorPrimitives.SumOfSquares(network.ReadoutInput);
        TensorPrimitives.Multiply(readoutErrors.Values, step, readoutErrors.Values);
        Kernels.AddOuter(network.Readout, network.ReadoutInput, readoutErrors.Values);
    }

    private void StepSecond()
    {
        var layer = network.Second;
        BurstingNeuron.Gate(layer.Currents, secondErrors.Values);
        secondErrors.Values.CopyTo(secondSteps.Values);
        secondScale.Normalise(secondSteps.Values, rate * SecondRate / TensorPrimitives.SumOfSquares(layer.Input));
        SendBackAndStep(layer.Weights, secondErrors, layer.Input, secondSteps);
        sentBack.AsSpan(0, firstErrors.Columns).CopyTo(firstErrors.Values);
    }

    private void StepFirst()
    {
        var layer = network.First;
        BurstingNeuron.Gate(layer.Currents, firstErrors.Values);
        var direction = whitener.Whiten(layer.Input);
        var step = rate * FirstRate / Math.Max(TensorPrimitives.Dot(direction, layer.Input), 1e-6f);
        firstErrors.Values.CopyTo(firstSteps.Values);
        firstScale.Normalise(firstSteps.Values, step);
        SendBackAndStep(layer.Weights, firstErrors, direction, firstSteps);
        if ((clock[0] = (clock[0] + 1) % binsPerWhitening) == 0)
        {
            whitener.Update(layer.Input);
            var typical = TensorPrimitives.SumOfMagnitudes(layer.Currents) / firstErrors.Columns;
            currentSize[0] += 0.002f * (typical - currentSize[0]);
        }
    }

    // Filtering and mixing commute, so the filtered channels are the exact derivative of the stages by the mixing weights.
    private void StepMixing()
    {
        var latents = latentErrors.Columns;
        var errors = sentBack.AsSpan(0, filters.Stages * latents);
        var floor = ErrorScale.InputFloor * channelTraces.Columns;
        var inputSize = (TensorPrimitives.SumOfSquares(channelTraces.Values) / filters.Stages) + floor;
        var inverseRms = mixingScale.InverseRms(TensorPrimitives.SumOfSquares(errors) / latents);
        var step = rate * MixingRate * inverseRms / inputSize;
        for (var f = 0; f < filters.Stages; f++)
        {
            TensorPrimitives.Multiply(errors.Slice(f * latents, latents), step, latentErrors.Row(f));
        }

        Kernels.AddOuters(network.Mixing, channelTraces, latentErrors);
    }

    /// <summary>Leaves the errors of the layer's inputs in <see cref="sentBack"/>.</summary>
    private void SendBackAndStep(Matrix weights, Matrix errors, ReadOnlySpan<float> direction, Matrix steps)
    {
        var inputErrors = sentBack.AsSpan(0, weights.Rows);
        inputErrors.Clear();
        Kernels.AddDotsThenOuter(weights, errors.Values, inputErrors, direction, steps.Values);
    }
}
