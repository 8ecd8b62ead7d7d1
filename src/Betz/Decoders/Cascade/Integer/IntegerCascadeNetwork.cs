using System.Numerics;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.Neurons;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerCascadeFrame;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer;

/// <summary>
/// One copy of the integer cascade. The predictor's weights are the top 8 bits of weights like the learner's 16.
/// </summary>
internal sealed class IntegerCascadeNetwork<T>(IntegerCascadeFrame frame, IntegerLayout layout, string name, bool learns)
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly short[] membranes =
        layout.Array<short>($"{name}_membranes", frame.Currents.Length, StateRole.Activity, learns);

    public T[] Weights { get; } =
        layout.Array<T>($"{name}_weights", frame.Synapses, learns ? StateRole.Learning : StateRole.Weights);

    /// <summary>The stages of the filters, then the bias input.</summary>
    public short[] Features { get; } = layout.Array<short>($"{name}_features", frame.Rows[First], StateRole.Activity, learns);

    /// <summary>The first layer's spikes, then 1.</summary>
    public short[] Spikes { get; } = layout.Array<short>($"{name}_spikes", frame.Rows[Second], StateRole.Scratch, learns);

    /// <summary>The second layer's spikes, their traces, then 1.</summary>
    public short[] Traces { get; } = layout.Array<short>($"{name}_traces", frame.Rows[Readout], StateRole.Activity, learns);

    public Span<T> Matrix(int matrix) => Weights.AsSpan(frame.Place(matrix));

    public void Absorb(ReadOnlySpan<short> input)
    {
        var mixed = Project(Mixing, input);
        for (var l = 0; l < mixed.Length; l++)
        {
            frame.Mixed[l] = frame.Saturation.Fit(mixed[l]);
        }

        frame.Filter(Features, frame.Mixed);
    }

    /// <summary>The outputs and then speed, in Q11. The first layer's spikes are scaled by a mask, if given.</summary>
    public ReadOnlySpan<long> Respond(ReadOnlySpan<short> mask = default)
    {
        var (first, second) = (frame.Columns[First], frame.Columns[Second]);
        (Features[^1], Spikes[^1], Traces[^1]) = (frame.BiasInput[0], 1 << SpikeBits, 1 << TraceBits);
        var currents = Project(First, Features);
        for (var n = 0; n < first; n++)
        {
            Spikes[n] = Saturate16(Fire(n, currents[n]) * (mask.IsEmpty ? 1 << SpikeBits : mask[n]));
        }

        currents = Project(Second, Spikes);
        for (var n = 0; n < second; n++)
        {
            Traces[n] = (short)(Fire(first + n, currents[n]) << TraceBits);
            Traces[second + n] = Saturate16((long)Traces[n] + Decay(Traces[second + n] - Traces[n], frame.TraceLoss[0]));
        }

        return Project(Readout, Traces);
    }

    private Span<long> Project(int matrix, ReadOnlySpan<short> input)
    {
        var sums = frame.Sums.AsSpan(0, frame.Columns[matrix]);
        IntegerCascadeKernels.SumRows<T>(Matrix(matrix), input, sums);
        foreach (ref var sum in sums)
        {
            sum = Scale(learns ? sum : sum * 256, frame.Gains[matrix]);
        }

        return sums;
    }

    private int Fire(int neuron, long current)
    {
        var charge = Decay(membranes[neuron], frame.MembraneLoss[0]) + current;
        var count = Clamp(charge, 0, BurstingNeuron.MostSpikes << ChargeBits) >> ChargeBits;
        membranes[neuron] = (short)Clamp(charge - (count << ChargeBits), 0, 1 << ChargeBits);
        frame.Currents[neuron] = Saturate16(Shift(current, ChargeBits - 8));
        return count;
    }
}
