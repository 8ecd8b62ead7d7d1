using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Recurrent.IntegerRecurrentFrame;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Recurrent;

/// <summary>
/// One copy of the integer recurrent branch. Both have weights of 16 bits, since an error of rounding would go round the loop.
/// </summary>
internal sealed class IntegerRecurrentNetwork(IntegerRecurrentFrame frame, IntegerLayout layout, string name, bool learns)
{
    public const int OneSpike = (1 << SignalBits) / GatedNeuron.SpikesPerUnit;

    private const int One = 1 << GateBits;

    private readonly short[] latents = layout.Array<short>($"{name}_latents", frame.Shape.Latents, StateRole.Activity, learns);
    private readonly short[] memories = layout.Array<short>($"{name}_memories", frame.Shape.Units, StateRole.Activity, learns);
    private readonly short[] membranes = layout.Array<short>($"{name}_membranes", frame.Shape.Units, StateRole.Activity, learns);

    public short[] Weights { get; } =
        layout.Array<short>($"{name}_weights", frame.Synapses, learns ? StateRole.Learning : StateRole.Weights);

    /// <summary>The signed spikes, then 1.</summary>
    public short[] Spikes { get; } = layout.Array<short>($"{name}_spikes", frame.Rows[Readout], StateRole.Activity, learns);

    public Span<short> Matrix(int matrix) => Weights.AsSpan(frame.Place(matrix));

    /// <summary>Moves on by the bin's channels, and fills in the rest of it.</summary>
    public void Advance(IntegerRecurrentBin bin)
    {
        var units = memories.Length;
        var mixed = Project(Mixing, bin.Channels);
        for (var l = 0; l < mixed.Length; l++)
        {
            frame.Mixed[l] = frame.Cascade.Saturation.Fit(mixed[l]);
        }

        frame.Cascade.FilterStage(0, latents, frame.Mixed);
        Spikes.AsSpan(0, units).CopyTo(bin.Features);
        latents.CopyTo(bin.Features[units..]);
        bin.Features[^1] = Spikes[^1] = 1 << SignalBits;

        var drives = Project(Gates, bin.Features);
        var gates = bin.Gates;
        for (var d = 0; d < drives.Length; d++)
        {
            var limited = Clamp(drives[d], -2 * One, 2 * One);
            gates[d] = (short)(limited - Shift(limited * Math.Abs(limited), GateBits + 2));
        }

        memories.CopyTo(bin.MemoriesBefore);
        for (var n = 0; n < units; n++)
        {
            long change = (4 * gates[n]) - memories[n];
            memories[n] = Saturate16(memories[n] + Shift(frame.Update(gates[units + n]) * change, 15));
            var signal = (int)Shift(memories[n] * (One + gates[(2 * units) + n]), 14);
            var charge = Decay(membranes[n], frame.Cascade.MembraneLoss[0]) + (GatedNeuron.SpikesPerUnit * signal);
            membranes[n] = (short)(charge % One);
            Spikes[n] = (short)(charge / One * OneSpike);
        }
    }

    public Span<long> Project(int matrix, ReadOnlySpan<short> input)
    {
        var sums = frame.Sums.AsSpan(0, frame.Columns[matrix]);
        IntegerCascadeKernels.SumRows<short>(Matrix(matrix), input, sums);
        foreach (ref var sum in sums)
        {
            sum = Scale(sum, frame.Gains[matrix]);
        }

        return sums;
    }
}
