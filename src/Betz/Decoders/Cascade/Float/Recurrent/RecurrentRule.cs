using System.Numerics.Tensors;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>
/// Teaches the noisy copy of the recurrent branch. The readout steps at once. Its errors wait in a window of recent bins, and
/// go back through it one bin at a time. Steps are normalised as the feed-forward branch's are.
/// </summary>
internal sealed class RecurrentRule
{
    public const float MixingRate = 0.012f, GateRate = 0.012f;

    /// <summary>In root mean squares. The steps of a run of bins all push the same way before any of them is felt.</summary>
    public const int LargestError = 4;

    private readonly RecurrentNetwork network;
    private readonly RecurrentShape shape;
    private readonly RecurrentErrors errors;
    private readonly Whitener whitener;
    private readonly ErrorScale gateScale, mixingScale;
    private readonly CreditWindow window;
    private readonly Matrix bins, gateSteps, readoutErrors, mixingErrors;
    private readonly float[] readoutInput;
    private readonly int[] whiteningClock;
    private readonly int binsPerWhitening;
    private readonly float rate;

    public RecurrentRule(
        DecoderState state, RecurrentNetwork network, RecurrentShape shape, CascadeSettings options, BinTiming timing)
    {
        this.network = network;
        this.shape = shape;
        rate = (float)options.Rate * timing.Pace;
        errors = new RecurrentErrors(state, shape);
        whitener = new Whitener(state, "recurrent.whitener", shape.Features, options.Damping);
        gateScale = new ErrorScale(state, "recurrent.gates", shape.Drives, timing.Pace);
        mixingScale = new ErrorScale(state, "recurrent.mixing", 1, timing.Pace);
        window = new CreditWindow(
            state.Indices("recurrent.window.clock", 1, 2 * shape.WindowBins, StateRole.Learning),
            state.Array<byte>("recurrent.window.marks", shape.WindowBins, StateRole.Learning));
        bins = state.Matrix("recurrent.window.bins", shape.WindowBins, RecurrentBin.Length(shape), StateRole.Learning);
        gateSteps = state.Matrix("recurrent.gate_steps", 1, shape.Drives, StateRole.Scratch);
        readoutErrors = state.Matrix("recurrent.errors.readout", 1, shape.Goals, StateRole.Scratch);
        mixingErrors = state.Matrix("recurrent.errors.mixing", 1, shape.Latents, StateRole.Scratch);
        readoutInput = state.Array<float>("recurrent.readout_input", shape.Units + 1, StateRole.Scratch);
        binsPerWhitening = timing.Bins(Whitener.StepsPerUpdate);
        whiteningClock = state.Indices("recurrent.whitener.clock", 1, binsPerWhitening, StateRole.Learning);
    }

    private RecurrentBin Bin => new(bins.PaddedRow(window.Slot), shape);

    /// <summary>Learns from the bin whose slot is due, and feeds the network a padded new one in its place.</summary>
    public void Absorb(ReadOnlySpan<float> input, ReadOnlySpan<float> mask, bool starts)
    {
        window.Turn();
        StepBack();
        if (starts)
        {
            network.ClearActivity();
        }

        var bin = Bin;
        TensorPrimitives.Multiply(input, mask, bin.Channels);
        network.Advance(bin);
        bin.SignalErrors.Clear();
        window.Marks = starts ? CreditWindow.Starts : default;
    }

    /// <summary>Steps the readout toward the goal of the bin that was absorbed last, and leaves that bin its errors.</summary>
    public void Step(ReadOnlySpan<float> goal, ReadOnlySpan<float> mask, float readoutRate)
    {
        var signals = readoutInput.AsSpan(0, shape.Units);
        TensorPrimitives.Multiply(network.Spikes, mask, signals);
        readoutInput[^1] = 1;
        TensorPrimitives.Subtract(goal, network.Read(signals), readoutErrors.Row(0));

        var signalErrors = Bin.SignalErrors;
        Kernels.AddDots(network.Readout, readoutErrors.Values, signalErrors);
        TensorPrimitives.Multiply(signalErrors, mask, signalErrors);
        window.Marks |= CreditWindow.Taught;

        var step = Math.Min(rate * readoutRate, 1) / TensorPrimitives.SumOfSquares(readoutInput);
        TensorPrimitives.Multiply(readoutErrors.Values, step, readoutErrors.Values);
        Kernels.AddOuter(network.Readout, readoutInput, readoutErrors.Values);
    }

    private void StepBack()
    {
        if (window.IsAtEndOfRun)
        {
            errors.Clear();
        }

        if ((window.Marks & CreditWindow.Taught) != 0 || errors.AreUnderWay)
        {
            var bin = Bin;
            errors.GoBackThroughUnits(bin);
            StepGates(bin.Features[..shape.Features]);
            StepMixing(bin.Channels[..shape.Channels]);
        }

        if ((window.Marks & CreditWindow.Starts) != 0)
        {
            errors.Clear();
        }
    }

    private void StepGates(ReadOnlySpan<float> features)
    {
        var direction = whitener.Whiten(features);
        var step = rate * GateRate / Math.Max(TensorPrimitives.Dot(direction, features), 1e-6f);
        var steps = gateSteps.Values;
        errors.Drives.CopyTo(steps);
        gateScale.Normalise(steps, step);
        TensorPrimitives.Clamp(steps, -LargestError * step, LargestError * step, steps);
        errors.GoBackThroughGates(network.Gates, direction, steps);
        if ((whiteningClock[0] = (whiteningClock[0] + 1) % binsPerWhitening) == 0)
        {
            whitener.Update(features);
        }
    }

    private void StepMixing(ReadOnlySpan<float> channels)
    {
        var inputSize = TensorPrimitives.SumOfSquares(channels) + (ErrorScale.InputFloor * channels.Length);
        var inverseRms = mixingScale.InverseRms(TensorPrimitives.SumOfSquares(errors.Latents) / shape.Latents);
        TensorPrimitives.Multiply(errors.Latents, rate * MixingRate * inverseRms / inputSize, mixingErrors.Values);
        Kernels.AddOuter(network.Mixing, channels, mixingErrors.Values);
    }
}
