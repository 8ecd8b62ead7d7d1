using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Betz.Formats.Variables;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,
}

/// <summary>Stored numbers of one type and byte order. Integers are 1, 2, 4 or 8 bytes wide, and floats 2, 4 or 8.</summary>
internal sealed class PackedNumbers(ArraySegment<byte> bytes, NumberKind kind, int width, bool bigEndian)
{
    private readonly bool swapped = bigEndian == BitConverter.IsLittleEndian;

    public int Count { get; } = bytes.Count / width;

    public double this[int index] => (kind, width) switch
    {
        (NumberKind.Unsigned, 1) => bytes[index],
        (NumberKind.Unsigned, 2) => Read<ushort>(index),
        (NumberKind.Unsigned, 4) => Read<uint>(index),
        (NumberKind.Unsigned, _) => Read<ulong>(index),
        (NumberKind.Signed, 1) => (sbyte)bytes[index],
        (NumberKind.Signed, 2) => Read<short>(index),
        (NumberKind.Signed, 4) => Read<int>(index),
        (NumberKind.Signed, _) => Read<long>(index),
        (_, 2) => (double)Read<Half>(index),
        (_, 4) => Read<float>(index),
        _ => Read<double>(index),
    };

    public int[] ToIntegers() => [.. Enumerable.Range(0, Count).Select(index => (int)this[index])];

    public PackedNumbers Slice(Range range) =>
        new(bytes[(range.Start.Value * width)..(range.End.Value * width)], kind, width, bigEndian);

    private T Read<T>(int index)
        where T : unmanaged
    {
        var value = MemoryMarshal.Read<T>(bytes.AsSpan(index * Unsafe.SizeOf<T>()));
        if (swapped)
        {
            MemoryMarshal.AsBytes(new Span<T>(ref value)).Reverse();
        }

        return value;
    }
}
