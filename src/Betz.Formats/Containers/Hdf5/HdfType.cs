using Betz.Formats.Variables;
using PureHDF;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>A stored type. PureHDF converts none, so numbers are read as bytes and this says what they mean.</summary>
internal sealed class HdfType
{
    private readonly NumberKind? kind;
    private readonly bool bigEndian;

    public HdfType(IH5DataType stored)
    {
        (Class, Size) = (stored.Class, stored.Size);
        Damage.Unless(Size > 0, "a type has no size");
        var number = Class == H5DataTypeClass.Enumerated ? stored.Enumeration.BaseType : stored;
        kind = (number.Class, Size) switch
        {
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) =>
                number.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned,
            (H5DataTypeClass.BitField, 1) => NumberKind.Unsigned,
            (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => NumberKind.Float,
            _ => null,
        };
        kind = kind is null || HasUsualBits(number, kind.Value) ? kind : null;
        bigEndian = IsNumber && HdfInternals.IsBigEndian(number);
        IsText = Class == H5DataTypeClass.String || (Class == H5DataTypeClass.VariableLength && HdfInternals.IsText(stored));
        Element = Class == H5DataTypeClass.VariableLength && !IsText ? new HdfType(stored.VariableLength.BaseType) : null;
        Repeated = Class == H5DataTypeClass.Array ? new HdfType(stored.Array.BaseType) : null;
        Fields = Class == H5DataTypeClass.Compound
            ? [.. stored.Compound.Members.Select(member => (member.Name, member.Offset, new HdfType(member.Type)))]
            : [];
    }

    public H5DataTypeClass Class { get; }

    public int Size { get; }

    public bool IsNumber => kind is not null;

    public bool IsText { get; }

    public bool IsObjectReference => Class == H5DataTypeClass.Reference && Size == sizeof(ulong);

    /// <summary>The type within each row of a ragged array.</summary>
    public HdfType? Element { get; }

    /// <summary>The type of which each element holds a fixed number.</summary>
    public HdfType? Repeated { get; }

    public IReadOnlyList<(string Name, int Offset, HdfType Type)> Fields { get; }

    public bool IsComplex => Fields is [("r" or "real", _, _), ("i" or "imag", _, _)];

    public string Name => kind switch
    {
        _ when Class == H5DataTypeClass.Enumerated => "enum",
        NumberKind.Signed => $"int{Size * 8}",
        NumberKind.Unsigned => $"uint{Size * 8}",
        NumberKind.Float => $"float{Size * 8}",
        _ when IsText => "text",
        _ when IsComplex => "complex",
        _ when Element is not null => $"ragged {Element.Name}",
        _ when Class is H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint => $"unusual {Size * 8L}-bit number",
        _ => Class.ToString().ToLowerInvariant(),
    };

    public PackedNumbers Unpack(byte[] bytes) =>
        new(bytes, kind ?? throw new InvalidDataException($"it has {Name} where numbers belong"), Size, bigEndian);

    /// <summary>A bfloat16, or a signed integer of 12 bits in 16, has the size of a usual number and another meaning.</summary>
    private static bool HasUsualBits(IH5DataType number, NumberKind kind)
    {
        var (offset, precision, exponent) = HdfInternals.BitsOf(number);
        var usualExponent = kind != NumberKind.Float ? 0 : number.Size switch { 2 => 5, 4 => 8, _ => 11 };
        return offset == 0 && exponent == usualExponent && (precision == 8 * number.Size || kind == NumberKind.Unsigned);
    }
}
