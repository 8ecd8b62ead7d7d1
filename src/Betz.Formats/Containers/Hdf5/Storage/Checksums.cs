using System.Buffers.Binary;
using System.Numerics;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>The two checksums of the HDF5 format.</summary>
internal static class Checksums
{
    /// <summary>For chunks: two running sums of big-endian 16-bit words, in ones' complement.</summary>
    public static uint Fletcher32(ReadOnlySpan<byte> bytes)
    {
        var (low, high) = (0u, 0u);
        for (var at = 0; at < bytes.Length; at += 2)
        {
            var word = (bytes[at] << 8) | (at + 1 < bytes.Length ? bytes[at + 1] : 0);
            low = Fold(low + (uint)word);
            high = Fold(high + low);
        }

        return (high << 16) | low;

        static uint Fold(uint sum) => (sum & 0xFFFF) + (sum >> 16);
    }

    /// <summary>For structures: Bob Jenkins's lookup3. Each round works on the three words of the state in rotation.</summary>
    public static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        const int Step = 12;
        Span<uint> state = stackalloc uint[3];
        Span<byte> block = stackalloc byte[Step];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (var start = 0; start < bytes.Length; start += Step)
        {
            block.Clear();
            bytes[start..Math.Min(start + Step, bytes.Length)].CopyTo(block);
            for (var word = 0; word < state.Length; word++)
            {
                state[word] += BinaryPrimitives.ReadUInt32LittleEndian(block[(4 * word)..]);
            }

            if (start + Step < bytes.Length)
            {
                Mix(state);
            }
            else
            {
                Finish(state);
            }
        }

        return state[2];
    }

    private static void Mix(Span<uint> state)
    {
        ReadOnlySpan<byte> turns = [4, 6, 8, 16, 19, 4];
        for (var round = 0; round < turns.Length; round++)
        {
            var (own, next, last) = (round % 3, (round + 1) % 3, (round + 2) % 3);
            state[own] = (state[own] - state[last]) ^ BitOperations.RotateLeft(state[last], turns[round]);
            state[last] += state[next];
        }
    }

    private static void Finish(Span<uint> state)
    {
        ReadOnlySpan<byte> turns = [14, 11, 25, 16, 4, 14, 24];
        for (var round = 0; round < turns.Length; round++)
        {
            var (own, last) = ((round + 2) % 3, (round + 1) % 3);
            state[own] = (state[own] ^ state[last]) - BitOperations.RotateLeft(state[last], turns[round]);
        }
    }
}
