using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.NumPy;

/// <summary>
/// The header of a .npy array. It is parsed here, and not by an array library, because we must list arrays without
/// loading them, and hold a claimed shape against the bytes that exist before anything is allocated.
/// </summary>
/// <param name="Descriptor">NumPy's type code, such as <c>&lt;f8</c>.</param>
/// <param name="FortranOrder">Whether the first axis changes fastest.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Length">The bytes before the first element.</param>
internal sealed partial record NpyHeader(string Descriptor, bool FortranOrder, int[] Shape, int Length)
{
    private const int LongestHeader = 1 << 20;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>How the elements are stored; null unless they are real numbers.</summary>
    public (NumberKind Kind, int Width)? Element => Code switch
    {
        "b1" or "u1" or "u2" or "u4" or "u8" => (NumberKind.Unsigned, Code[1] - '0'),
        "i1" or "i2" or "i4" or "i8" => (NumberKind.Signed, Code[1] - '0'),
        "f2" or "f4" or "f8" => (NumberKind.Float, Code[1] - '0'),
        _ => null,
    };

    /// <summary>The characters in each element, if these are little-endian Unicode text.</summary>
    public int? TextWidth => Descriptor.StartsWith("<U", StringComparison.Ordinal)
        && int.TryParse(Code[1..], NumberStyles.None, CultureInfo.InvariantCulture, out var width) && width > 0 ? width : null;

    public string TypeName => (Code.FirstOrDefault(), Element?.Width * 8) switch
    {
        ('b', 8) => "bool",
        ('u', { } bits) => $"uint{bits}",
        ('i', { } bits) => $"int{bits}",
        ('f', { } bits) => $"float{bits}",
        ('f', _) => "long double",
        ('c', _) => "complex",
        ('O', _) => "pickled object",
        ('U' or 'S', _) => "text",
        ('M' or 'm', _) => "date or time",
        _ => "structured",
    };

    private string Code => Descriptor.TrimStart('<', '>', '|', '=');

    public static NpyHeader Read(Stream stream)
    {
        Span<byte> start = stackalloc byte[8];
        stream.ReadExactly(start);
        Damage.Unless(start.StartsWith(Magic) && start[6] is >= 1 and <= 3, "an array lacks NumPy's signature");
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        var (length, prefix) = start[6] == 1 ? (reader.ReadUInt16(), 10) : (reader.ReadUInt32(), 12);
        Limits.Check(length, LongestHeader, "bytes in an array's header");
        var bytes = new byte[length];
        stream.ReadExactly(bytes);

        var text = Encoding.UTF8.GetString(bytes);
        var (type, order, shape) = (DescriptorEntry().Match(text), OrderEntry().Match(text), ShapeEntry().Match(text));
        Damage.Unless(type.Success && order.Success && shape.Success, "an array's header cannot be understood");
        var axes = shape.Groups[1].Value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Limits.Check(axes.Length, Limits.Dimensions, "dimensions");
        return new(type.Groups[1].Value, order.Groups[1].Value == "True", [.. axes.Select(ParseAxis)], prefix + bytes.Length);
    }

    // Python 2 wrote long integers with an L.
    private static int ParseAxis(string text) =>
        int.TryParse(text.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            ? length
            : throw new InvalidDataException("an array's shape is out of range");

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([^'"]{1,32})['"]|\[)""")]
    private static partial Regex DescriptorEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(([0-9L, ]*)\)""")]
    private static partial Regex ShapeEntry();
}
