using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerCascadeFrame;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerCascadeKernels;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer;

/// <summary>
/// <see cref="CascadeRule"/> in integers, with the whitener frozen. Hidden errors have no fixed unit, since each is divided by
/// its root mean square; the shifts that send them back only keep them well within 16 bits.
/// </summary>
internal sealed class IntegerCascadeRule
{
    // 0.3 in Q8.
    private const int TraceCredit = 77;

    private readonly IntegerCascadeFrame frame;
    private readonly IntegerCascadeNetwork<short> network;
    private readonly short[] channelTraces, readoutErrors, secondErrors, firstErrors, featureErrors, direction;
    private readonly IntegerErrorScale scale;
    private readonly uint[] random;

    public IntegerCascadeRule(
        IntegerCascadeFrame frame, IntegerCascadeNetwork<short> network, IntegerLayout layout, BinTiming timing, uint[] random)
    {
        (this.frame, this.network, this.random) = (frame, network, random);
        var features = frame.Rows[First];
        Rates = layout.Constant<int>("rates", Matrices, learningOnly: true);
        Whitener = layout.Constant<short>("whitener", (long)features * features, learningOnly: true);
        channelTraces = layout.Array<short>("channel_traces", frame.Stages * frame.Rows[Mixing], StateRole.Eligibility);
        scale = new IntegerErrorScale(layout, prefix: "", frame.Currents.Length, timing);
        readoutErrors = Scratch("readout_errors", frame.Columns[Readout]);
        secondErrors = Scratch("second_errors", frame.Columns[Second]);
        firstErrors = Scratch("first_errors", frame.Columns[First]);
        featureErrors = Scratch("feature_errors", features - 1);
        direction = Scratch("direction", features);

        short[] Scratch(string name, int length) => layout.Array<short>(name, length, StateRole.Scratch, learningOnly: true);
    }

    /// <summary>For each matrix, the factor that gives its step when divided by the size of its input.</summary>
    public int[] Rates { get; }

    /// <summary>The float model's P, scaled to fill 16 bits.</summary>
    public short[] Whitener { get; }

    public void Absorb(ReadOnlySpan<short> input)
    {
        network.Absorb(input);
        frame.Filter(channelTraces, input);
    }

    /// <summary>Responds to what was absorbed, and steps every matrix toward the goal. The readout's rate is in Q16.</summary>
    public void Step(ReadOnlySpan<short> goal, ReadOnlySpan<short> mask, int readoutRate)
    {
        var outputs = network.Respond(mask);
        for (var o = 0; o < goal.Length; o++)
        {
            readoutErrors[o] = Saturate16(goal[o] - outputs[o]);
        }

        var share = scale.NextShare();
        StepReadout(readoutRate);
        StepSecond(mask, share);
        StepFirst(share);
        StepMixing(share);
    }

    private void StepReadout(int rate)
    {
        for (var n = 0; n < secondErrors.Length; n++)
        {
            var ofSpikes = Back(Readout, n, readoutErrors);
            var ofTrace = Back(Readout, secondErrors.Length + n, readoutErrors);
            secondErrors[n] = Gate(firstErrors.Length + n, Shift((256 * ofSpikes) + (TraceCredit * ofTrace), 8 + 13));
        }

        var step = Times(StepOf(Rates[Readout], Dot(network.Traces, network.Traces)), Factor((ulong)rate, 16));
        AddOuter(network.Matrix(Readout), network.Traces, step, readoutErrors, ref random[0]);
    }

    private void StepSecond(ReadOnlySpan<short> mask, int share)
    {
        for (var n = 0; n < firstErrors.Length; n++)
        {
            firstErrors[n] = Gate(n, Shift(Back(Second, n, secondErrors) * mask[n], 8 + 14));
        }

        scale.Normalise(secondErrors, firstErrors.Length, share);
        var step = StepOf(Rates[Second], Dot(network.Spikes, network.Spikes));
        AddOuter(network.Matrix(Second), network.Spikes, step, secondErrors, ref random[0]);
    }

    private void StepFirst(int share)
    {
        for (var i = 0; i < featureErrors.Length; i++)
        {
            featureErrors[i] = Saturate16(Shift(Back(First, i, firstErrors), 14));
        }

        Whiten(Whitener, network.Features, 14, direction);
        scale.Normalise(firstErrors, 0, share);
        var step = StepOf(Rates[First], Dot(direction, network.Features));
        AddOuter(network.Matrix(First), direction, step, firstErrors, ref random[0]);
    }

    private void StepMixing(int share)
    {
        var (channels, latents) = (frame.Rows[Mixing], frame.Columns[Mixing]);
        scale.NormaliseTogether(featureErrors, featureErrors, share);
        var step = MixingStepOf(Rates[Mixing], channelTraces);
        for (var f = 0; f < frame.Stages; f++)
        {
            var errors = featureErrors.AsSpan(f * latents, latents);
            AddOuter(network.Matrix(Mixing), channelTraces.AsSpan(f * channels, channels), step, errors, ref random[0]);
        }
    }

    private long Back(int matrix, int row, ReadOnlySpan<short> errors)
    {
        Work.Add(macs: errors.Length, acs: 0, accesses: errors.Length);
        return Dot(network.Matrix(matrix).Slice(row * errors.Length, errors.Length), errors);
    }

    // The slope is 1 / (1 + 4 d²) at a distance d from the currents that a neuron answers to, and 0 from 1.5 on.
    private short Gate(int neuron, long error)
    {
        var outside = Math.Max(0, Math.Max(-frame.Currents[neuron], frame.Currents[neuron] - (BurstingNeuron.MostSpikes * 256)));
        return outside < 384 ? Saturate16(Shift(error * ((1 << 24) / (65536 + (4 * outside * outside))), 8)) : (short)0;
    }
}
