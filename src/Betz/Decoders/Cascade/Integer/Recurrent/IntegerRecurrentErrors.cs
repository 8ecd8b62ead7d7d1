using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Recurrent.IntegerRecurrentFrame;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Recurrent;

/// <summary><see cref="RecurrentErrors"/> in integers, all in Q15.</summary>
internal sealed class IntegerRecurrentErrors(IntegerRecurrentFrame frame, IntegerLayout layout)
{
    private const int One = 1 << GateBits;

    private readonly short[] spikes = layout.Array<short>("recurrent_spike_errors", frame.Shape.Units, StateRole.Learning);
    private readonly int[] memories = layout.Array<int>("recurrent_memory_errors", frame.Shape.Units, StateRole.Learning);
    private readonly int limit = (1 << (15 + 10)) / frame.Pace;

    public short[] Latents { get; } = layout.Array<short>("recurrent_latent_errors", frame.Shape.Latents, StateRole.Learning);

    public short[] Drives { get; } =
        layout.Array<short>("recurrent_drive_errors", frame.Shape.Drives, StateRole.Scratch, learningOnly: true);

    public bool AreUnderWay => memories.AsSpan().ContainsAnyExcept(0);

    public void Clear()
    {
        Array.Clear(spikes);
        Array.Clear(memories);
        Array.Clear(Latents);
    }

    public void GoBackThrough(IntegerRecurrentBin bin, ReadOnlySpan<short> weights)
    {
        for (var n = 0; n < spikes.Length; n++)
        {
            GoBackThroughUnit(bin, n);
        }

        for (var n = 0; n < spikes.Length; n++)
        {
            spikes[n] = Saturate16(Back(weights, n));
        }

        for (var l = 0; l < Latents.Length; l++)
        {
            Latents[l] = Saturate16(Decay(Latents[l], frame.Cascade.FilterLosses[0]) + Back(weights, spikes.Length + l));
        }
    }

    private static short ThroughSquash(long error, int gate) =>
        Saturate16(Shift(error * Sqrt((ulong)Math.Max(0, One - Math.Abs(gate)) << GateBits), GateBits));

    private void GoBackThroughUnit(IntegerRecurrentBin bin, int c)
    {
        var gates = bin.Gates;
        var (u, o) = (spikes.Length + c, (2 * spikes.Length) + c);
        long update = frame.Update(gates[u]);
        long change = (4 * gates[c]) - bin.MemoriesBefore[c];
        long ofSignal = bin.SignalErrors[c] + spikes[c];
        long ofMemory = Clamp(memories[c] + Shift(ofSignal * (One + gates[o]), GateBits), -limit, limit);
        Drives[c] = ThroughSquash(Shift(ofMemory * update, 15), gates[c]);
        Drives[u] = ThroughSquash(Shift(ofMemory * change * frame.Pace, 14 + 10 + 1), gates[u]);
        Drives[o] = ThroughSquash(Shift(ofSignal * (bin.MemoriesBefore[c] + Shift(update * change, 15)), 14), gates[o]);
        memories[c] = (int)Shift(ofMemory * ((1 << 15) - update), 15);
    }

    private long Back(ReadOnlySpan<short> weights, int row)
    {
        Work.Add(macs: Drives.Length, acs: 0, accesses: Drives.Length);
        var sum = IntegerCascadeKernels.Dot(weights.Slice(row * Drives.Length, Drives.Length), Drives);
        return Shift(Scale(sum, frame.Gains[Gates]), GateBits - SignalBits);
    }
}
