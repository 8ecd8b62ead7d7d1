using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerCascadeKernels;
using static Betz.Decoders.Cascade.Integer.Recurrent.IntegerRecurrentFrame;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Recurrent;

/// <summary><see cref="RecurrentRule"/> in integers, with the whitener frozen.</summary>
internal sealed class IntegerRecurrentRule
{
    private const int LargestError = RecurrentRule.LargestError << IntegerErrorScale.ErrorBits, DirectionShift = 12;

    private readonly IntegerRecurrentFrame frame;
    private readonly IntegerRecurrentNetwork network;
    private readonly IntegerRecurrentErrors errors;
    private readonly IntegerErrorScale scale;
    private readonly CreditWindow window;
    private readonly short[] bins, readoutInput, readoutErrors, mixingErrors, direction;
    private readonly byte[] hasRun;
    private readonly uint[] random;

    public IntegerRecurrentRule(
        IntegerRecurrentFrame frame, IntegerRecurrentNetwork network, IntegerLayout layout, BinTiming timing, uint[] random)
    {
        this.frame = frame;
        this.network = network;
        this.random = random;
        var shape = frame.Shape;
        var slots = layout.Size("WINDOW_BINS", shape.WindowBins);
        Rates = layout.Constant<int>("recurrent_rates", Matrices, learningOnly: true);
        Whitener = layout.Constant<short>("recurrent_whitener", (long)shape.Features * shape.Features, learningOnly: true);
        errors = new IntegerRecurrentErrors(frame, layout);
        scale = new IntegerErrorScale(layout, "recurrent_", shape.Drives, timing);
        window = new CreditWindow(
            layout.Indices("window_clock", 1, 2 * slots, StateRole.Learning),
            layout.Array<byte>("window_marks", slots, StateRole.Learning));
        bins = layout.Array<short>("window_bins", (long)slots * IntegerRecurrentBin.Length(shape), StateRole.Learning);
        hasRun = layout.Array<byte>("recurrent_has_run", 1, StateRole.Eligibility);
        readoutInput = Scratch("recurrent_readout_input", frame.Rows[Readout]);
        readoutErrors = Scratch("recurrent_readout_errors", shape.Goals);
        mixingErrors = Scratch("recurrent_mixing_errors", shape.Latents);
        direction = Scratch("recurrent_direction", shape.Features);

        short[] Scratch(string name, int length) => layout.Array<short>(name, length, StateRole.Scratch, learningOnly: true);
    }

    /// <summary>For each matrix, the factor that gives its step when divided by the size of its input.</summary>
    public int[] Rates { get; }

    /// <summary>The float model's P, scaled to fill 16 bits.</summary>
    public short[] Whitener { get; }

    private IntegerRecurrentBin Bin => new(bins.AsSpan(window.Slot * IntegerRecurrentBin.Length(frame.Shape)), frame.Shape);

    public void Absorb(ReadOnlySpan<short> input, IntegerPerturbation noise)
    {
        window.Turn();
        StepBack();
        var bin = Bin;
        noise.Apply(input, bin.Channels);
        network.Advance(bin);
        bin.SignalErrors.Clear();
        window.Marks = hasRun[0] == 0 ? CreditWindow.Starts : default;
        hasRun[0] = 1;
    }

    /// <summary>The readout's rate is in Q16.</summary>
    public void Step(ReadOnlySpan<short> goal, ReadOnlySpan<short> mask, int readoutRate)
    {
        for (var n = 0; n < mask.Length; n++)
        {
            readoutInput[n] = Saturate16(Shift(network.Spikes[n] * mask[n], 8));
        }

        readoutInput[^1] = 1 << SignalBits;
        var outputs = network.Project(Readout, readoutInput);
        for (var o = 0; o < goal.Length; o++)
        {
            readoutErrors[o] = Saturate16(goal[o] - outputs[o]);
        }

        // The readout's gain makes Q14 of errors in Q11.
        var readout = network.Matrix(Readout);
        var signalErrors = Bin.SignalErrors;
        for (var n = 0; n < mask.Length; n++)
        {
            long error = Scale(Dot(readout.Slice(n * goal.Length, goal.Length), readoutErrors), frame.Gains[Readout]);
            signalErrors[n] = Saturate16(Shift(error * mask[n], 8 - 1));
        }

        Work.Add(macs: readout.Length, acs: 0, accesses: readout.Length);
        window.Marks |= CreditWindow.Taught;
        var step = Times(StepOf(Rates[Readout], Dot(readoutInput, readoutInput)), Factor((ulong)readoutRate, 16));
        AddOuter(readout, readoutInput, step, readoutErrors, ref random[0]);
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
            var share = scale.NextShare();
            errors.GoBackThrough(bin, network.Matrix(Gates));
            StepGates(bin.Features, share);
            StepMixing(bin.Channels, share);
        }

        if ((window.Marks & CreditWindow.Starts) != 0)
        {
            errors.Clear();
        }
    }

    private void StepGates(ReadOnlySpan<short> features, int share)
    {
        Whiten(Whitener, features, DirectionShift, direction);
        scale.Normalise(errors.Drives, 0, share);
        foreach (ref var error in errors.Drives.AsSpan())
        {
            error = (short)Clamp(error, -LargestError, LargestError);
        }

        AddOuter(network.Matrix(Gates), direction, StepOf(Rates[Gates], Dot(direction, features)), errors.Drives, ref random[0]);
    }

    private void StepMixing(ReadOnlySpan<short> channels, int share)
    {
        scale.NormaliseTogether(errors.Latents, mixingErrors, share);
        AddOuter(network.Matrix(Mixing), channels, MixingStepOf(Rates[Mixing], channels), mixingErrors, ref random[0]);
    }
}
