using System.Buffers.Binary;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Matlab;

/// <summary>The types of data element in MathWorks' "MAT-File Format", level 5.</summary>
internal enum MatType : uint
{
    Int8 = 1,
    UInt8 = 2,
    Int16 = 3,
    UInt16 = 4,
    Int32 = 5,
    UInt32 = 6,
    Single = 7,
    Double = 9,
    Int64 = 12,
    UInt64 = 13,
    Matrix = 14,
    Compressed = 15,
    Utf8 = 16,
    Utf16 = 17,
    Utf32 = 18,
}

/// <summary>A cursor over tagged data elements. It hands out slices of its bytes, so no tag can make it allocate.</summary>
internal sealed class MatElements(ArraySegment<byte> bytes, bool bigEndian)
{
    public const int TagBytes = 8;

    public bool BigEndian { get; } = bigEndian;

    public ArraySegment<byte> Rest { get; private set; } = bytes;

    public static uint ReadWord(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    public (MatType Type, ArraySegment<byte> Data) Next()
    {
        Damage.Unless(Rest.Count >= TagBytes, "a variable ends too early");
        var first = ReadWord(Rest, BigEndian);

        // Up to four bytes are kept inside the tag, with their count in the upper half of its first word.
        var small = first >> 16 != 0;
        var (start, length) = small ? (4, first >> 16) : (TagBytes, ReadWord(Rest[4..], BigEndian));
        Damage.Unless(length <= (small ? 4 : Rest.Count - TagBytes), "a part of a variable is longer than the variable");
        var data = Rest.Slice(start, (int)length);
        Rest = Rest[Math.Min((start + data.Count + 7) & ~7, Rest.Count)..];
        return ((MatType)(first & 0xFFFF), data);
    }

    public MatElements NextMatrix()
    {
        var (type, data) = Next();
        Damage.Unless(type == MatType.Matrix, "a cell or field holds no array");
        return new MatElements(data, BigEndian);
    }

    /// <summary>Numbers in the type they were stored in, which MATLAB makes narrower than their class when it can.</summary>
    public PackedNumbers NextNumbers()
    {
        var (type, data) = Next();
        return AsNumbers(type, data);
    }

    public PackedNumbers AsNumbers(MatType type, ArraySegment<byte> data)
    {
        var (kind, width) = type switch
        {
            MatType.Int8 => (NumberKind.Signed, 1),
            MatType.Int16 => (NumberKind.Signed, 2),
            MatType.Int32 => (NumberKind.Signed, 4),
            MatType.Int64 => (NumberKind.Signed, 8),
            MatType.UInt8 or MatType.Utf8 => (NumberKind.Unsigned, 1),
            MatType.UInt16 or MatType.Utf16 => (NumberKind.Unsigned, 2),
            MatType.UInt32 or MatType.Utf32 => (NumberKind.Unsigned, 4),
            MatType.UInt64 => (NumberKind.Unsigned, 8),
            MatType.Single => (NumberKind.Float, 4),
            MatType.Double => (NumberKind.Float, 8),
            _ => throw new InvalidDataException($"numbers are stored in the unknown type {(uint)type}"),
        };
        return new PackedNumbers(data, kind, width, BigEndian);
    }
}
