using System.Numerics;
using System.Runtime.CompilerServices;
using Betz.Neurons;
using Betz.Numerics;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>
/// Units that keep a value h behind two gates, and tell it in spikes. With three squashed drives c, u and o:
/// h ← h + pace · (1 + u)/2 · (c − h), and the signal (1 + o) h is fired by an ON neuron if above zero and an OFF neuron if
/// below. Drives lie side by side in one padded row.
/// </summary>
internal static class GatedNeuron
{
    public const int Drives = 3;

    /// <summary>The spikes that tell a signal of 1. Each counts as this much less where it arrives.</summary>
    public const int SpikesPerUnit = 8;

    /// <summary>Squashes the drives in place, moves the memories on, and writes the signals.</summary>
    public static void Advance(Span<float> drives, float pace, Span<float> memories, Span<float> signals)
    {
        foreach (ref var drive in drives.Vectors())
        {
            drive = Squash(drive);
        }

        var memory = memories.Vectors();
        var signal = signals.Vectors();
        var gate = drives.Vectors();
        for (var i = 0; i < memory.Length; i++)
        {
            memory[i] = Fading.Cut(memory[i] + (Update(gate[memory.Length + i], pace) * (gate[i] - memory[i])));
            signal[i] = memory[i] * (Vector<float>.One + gate[(2 * memory.Length) + i]);
        }
    }

    /// <summary>Turns signals into whole spikes, in place, and carries the remainders over.</summary>
    public static void Fire(Span<float> signals, Span<float> membranes)
    {
        var signal = signals.Vectors();
        var membrane = membranes.Vectors();
        for (var i = 0; i < signal.Length; i++)
        {
            var charge = (BurstingNeuron.Leak * membrane[i]) + (SpikesPerUnit * signal[i]);
            var count = Vector.Truncate(charge);
            membrane[i] = Fading.Cut(charge - count);
            signal[i] = count * (1f / SpikesPerUnit);
        }
    }

    /// <summary>The derivative of <see cref="Advance"/>. Spikes are taken for the signal that they tell.</summary>
    /// <param name="bin">What the bin left behind.</param>
    /// <param name="pace">As it was given to <see cref="Advance"/>.</param>
    /// <param name="laterErrors">Those of the signals, from the drives of the next bin.</param>
    /// <param name="memoryErrors">Those of the memories, from the next bin; left as those for the bin before.</param>
    /// <param name="driveErrors">Gets those of the drives.</param>
    public static void SendBack(
        RecurrentBin bin, float pace, ReadOnlySpan<float> laterErrors, Span<float> memoryErrors, Span<float> driveErrors)
    {
        var gate = bin.Gates.Vectors();
        var before = bin.MemoriesBefore.Vectors();
        var own = bin.SignalErrors.Vectors();
        var later = laterErrors.Vectors();
        var carried = memoryErrors.Vectors();
        var error = driveErrors.Vectors();

        // Errors that go round a loop can grow without bound. Narrow bins add up more of them.
        var limit = new Vector<float>(1 / pace);
        for (int c = 0, u = before.Length, o = 2 * before.Length; c < before.Length; c++, u++, o++)
        {
            var update = Update(gate[u], pace);
            var change = gate[c] - before[c];
            var ofSignal = own[c] + later[c];
            var ofMemory = Vector.ClampNative(carried[c] + (ofSignal * (Vector<float>.One + gate[o])), -limit, limit);
            error[c] = ofMemory * update * Slope(gate[c]);
            error[u] = ofMemory * (0.5f * pace) * change * Slope(gate[u]);
            error[o] = Vector.ClampNative(ofSignal, -limit, limit) * (before[c] + (update * change)) * Slope(gate[o]);
            carried[c] = Fading.Cut(ofMemory * (Vector<float>.One - update));
        }
    }

    // x − x|x|/4, which levels off at ±1 from ±2 on: near enough to tanh, and exact in integers.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Squash(Vector<float> drive)
    {
        var limited = Vector.ClampNative(drive, new(-2), new(2));
        return limited - (0.25f * limited * Vector.Abs(limited));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Slope(Vector<float> squashed) =>
        Vector.SquareRoot(Vector.MaxNative(Vector<float>.One - Vector.Abs(squashed), Vector<float>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Update(Vector<float> gate, float pace) => (Vector<float>.One + gate) * (0.5f * pace);
}
