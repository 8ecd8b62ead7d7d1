using System.Text;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Matlab;

/// <summary>MATLAB's array classes. Each name, in lower case, is what MATLAB calls the class.</summary>
internal enum MatClass
{
    Cell = 1,
    Struct,
    Object,
    Char,
    Sparse,
    Double,
    Single,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Function,
    Opaque,
}

/// <summary>What an array says about itself before its values.</summary>
internal sealed record MatHeader(string Name, MatClass Class, string Type, int[] Shape, bool IsComplex, bool IsLogical)
{
    private const uint ComplexFlag = 0x800;
    private const uint LogicalFlag = 0x200;

    public static MatHeader Read(MatElements elements)
    {
        // An empty cell or field may be written as a matrix with no bytes at all.
        if (elements.Rest.Count == 0)
        {
            return new MatHeader("", MatClass.Double, "double", [0, 0], IsComplex: false, IsLogical: false);
        }

        var words = elements.NextNumbers();
        Damage.Unless(words.Count > 0, "an array has no class");
        var flags = (uint)words[0];
        var kind = (MatClass)(flags & 0xFF);
        var (complex, logical) = ((flags & ComplexFlag) != 0, (flags & LogicalFlag) != 0);

        // Objects of the newer kind (string, table, datetime) have no shape here, and name their type system first.
        var shape = kind == MatClass.Opaque ? [1, 1] : ReadShape(elements.NextNumbers());
        var name = ReadText(elements);
        if (kind == MatClass.Opaque)
        {
            ReadText(elements);
        }

        var type = kind switch
        {
            MatClass.Object or MatClass.Opaque => $"{ReadText(elements)} object",
            MatClass.Function => "function handle",
            MatClass.Sparse => logical ? "sparse logical" : "sparse double",
            _ when !Enum.IsDefined(kind) => $"unknown class {(int)kind}",
            _ => logical ? "logical" : kind.ToString().ToLowerInvariant(),
        };
        return new MatHeader(name, kind, complex ? $"complex {type}" : type, shape, complex, logical);
    }

    public static string DecodeName(ReadOnlySpan<byte> bytes)
    {
        Limits.Check(bytes.Length, Limits.NameBytes, "bytes in a name");
        return Encoding.UTF8.GetString(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes);
    }

    private static string ReadText(MatElements elements) => DecodeName(elements.Next().Data);

    private static int[] ReadShape(PackedNumbers lengths)
    {
        Limits.Check(lengths.Count, Limits.Dimensions, "dimensions");
        var shape = lengths.ToIntegers();
        Damage.Unless(shape.Length >= 2 && shape.All(length => length >= 0), "an array has an impossible shape");
        return shape;
    }
}
