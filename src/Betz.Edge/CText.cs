using System.Globalization;
using System.Text;

namespace Betz.Edge;

/// <summary>Values as C99 writes them.</summary>
internal static class CText
{
    private const int Columns = 120;

    /// <summary>A string literal in which nothing can end a string or a comment, or form a trigraph.</summary>
    public static string Literal(string text) => '"' + string.Concat(Encoding.UTF8.GetBytes(text).Select(code =>
        char.IsAsciiLetterOrDigit((char)code) || " _-+.,:()[]".Contains((char)code, StringComparison.Ordinal)
            ? ((char)code).ToString()
            : '\\' + Convert.ToString(code, 8).PadLeft(3, '0'))) + '"';

    // As a float it would be formatted to seven digits, which do not identify it.
    public static string Literal(float value) => ((double)value).ToString("0.00000000e+0", CultureInfo.InvariantCulture) + 'f';

    public static string TypeOf(Array values) => Type.GetTypeCode(values.GetType().GetElementType()) switch
    {
        TypeCode.SByte => "int8_t",
        TypeCode.Byte => "uint8_t",
        TypeCode.Int16 => "int16_t",
        TypeCode.UInt16 => "uint16_t",
        TypeCode.Int32 => "int32_t",
        TypeCode.UInt32 => "uint32_t",
        TypeCode.Int64 => "int64_t",
        TypeCode.UInt64 => "uint64_t",
        var other => throw new NotSupportedException($"An integer model cannot hold values of type {other}."),
    };

    /// <summary>An array's values between braces, on as many lines as they need.</summary>
    public static string Initialiser(Array values)
    {
        var (text, column) = (new StringBuilder("{"), Columns);
        foreach (var value in values)
        {
            var literal = value switch
            {
                long.MinValue => "INT64_MIN",
                uint or ulong => $"{value}u",
                _ => $"{value}",
            };
            if (column + literal.Length + 2 > Columns)
            {
                text.Append("\n   ");
                column = 3;
            }

            text.Append(' ').Append(literal).Append(',');
            column += literal.Length + 2;
        }

        return text.Append("\n}").ToString();
    }
}
