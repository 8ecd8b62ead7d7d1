using System.Buffers.Binary;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>Expands h5py's <c>scaleoffset</c>: each value is its distance from the chunk's least, in as few bits as do.</summary>
internal static class ScaleOffsetFilter
{
    private const int HeaderBytes = 21;
    private const string Cause = "a scale-offset chunk cannot be expanded";

    public static byte[] Expand(byte[] packed, long[] parameters, int chunkBytes)
    {
        Damage.Unless(parameters is [0 or 2, _, _, 0, 1 or 2 or 4 or 8, ..] or [0, _, _, 1, 4 or 8, ..], Cause);
        Damage.Unless(parameters.Length >= 10 && parameters[2] * parameters[4] == chunkBytes, Cause);
        var (factor, count, width) = ((int)parameters[1], (int)parameters[2], (int)parameters[4]);
        var (isFloat, isBigEndian, hasFill) = (parameters[3] == 1, parameters[6] == 1, parameters[7] == 1);
        if (!isFloat && factor == 8 * width)
        {
            return packed;
        }

        Damage.Unless(packed.Length >= HeaderBytes, Cause);
        var bits = BinaryPrimitives.ReadInt32LittleEndian(packed);
        var least = BinaryPrimitives.ReadInt64LittleEndian(packed.AsSpan(5));
        Damage.Unless(bits >= 0 && bits <= 8 * width && (long)bits * count <= 8L * (packed.Length - HeaderBytes), Cause);
        var fill = parameters[8] | (parameters[9] << 32);
        var plain = new byte[chunkBytes];
        Span<byte> word = stackalloc byte[sizeof(long)];
        for (var at = 0; at < count; at++)
        {
            var element = plain.AsSpan(at * width, width);
            if (bits == 8 * width)
            {
                packed.AsSpan(HeaderBytes + (at * width), width).CopyTo(element);
            }
            else
            {
                BinaryPrimitives.WriteInt64LittleEndian(word, Restore(ReadBits(packed, (long)at * bits, bits)));
                word[..width].CopyTo(element);
            }

            if (isBigEndian)
            {
                element.Reverse();
            }
        }

        return plain;

        long Restore(long distance) => hasFill && distance == (1L << bits) - 1 ? fill
            : !isFloat ? least + distance
            : width == 4
                ? BitConverter.SingleToInt32Bits((distance / MathF.Pow(10, factor)) + BitConverter.Int32BitsToSingle((int)least))
                : BitConverter.DoubleToInt64Bits((distance / Math.Pow(10, factor)) + BitConverter.Int64BitsToDouble(least));
    }

    private static long ReadBits(byte[] packed, long first, int count)
    {
        var value = 0L;
        for (var bit = first; bit < first + count; bit++)
        {
            value = (value << 1) | (uint)((packed[HeaderBytes + (bit / 8)] >> (7 - (int)(bit % 8))) & 1);
        }

        return value;
    }
}
