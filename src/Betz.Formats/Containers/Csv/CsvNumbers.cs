using System.Globalization;
using System.Text.RegularExpressions;

namespace Betz.Formats.Containers.Csv;

/// <summary>What a cell is. A doubtful mark has three digits after it, and so may group thousands: 1,234.</summary>
internal enum CellKind
{
    Text,
    Missing,
    Plain,
    Point,
    Comma,
    DoubtfulPoint,
    DoubtfulComma,
}

/// <summary>Numbers and times as people and programs spell them.</summary>
internal static partial class CsvNumbers
{
    private const int LongestNumber = 400;
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static bool IsNumber(ReadOnlySpan<char> cell) => Parse(cell, out _) >= CellKind.Plain;

    public static bool IsText(ReadOnlySpan<char> cell) => Parse(cell, out _) == CellKind.Text;

    public static bool IsSpreadsheetError(ReadOnlySpan<char> start) => SpreadsheetError().IsMatch(start);

    /// <summary>Reads a cell; the value is NaN unless it is a number. A doubtful mark is read as a decimal one.</summary>
    public static CellKind Parse(ReadOnlySpan<char> cell, out double value)
    {
        if (cell is [>= '0' and <= '9'])
        {
            value = cell[0] - '0';
            return CellKind.Plain;
        }

        if (double.TryParse(cell, NumberStyles.Float, Invariant, out value))
        {
            return double.IsNaN(value) ? CellKind.Missing
                : !cell.Contains('.') ? CellKind.Plain
                : cell is [.., '.', _, _, _] && Doubtful().IsMatch(cell) ? CellKind.DoubtfulPoint : CellKind.Point;
        }

        value = double.NaN;
        return MissingWord().IsMatch(cell) ? CellKind.Missing
            : cell.Length > LongestNumber ? CellKind.Text : ParseRespelled(cell.ToString(), out value);
    }

    /// <summary>The ticks of an ISO date and time, or of a time such as 12:00:01.5 or pandas' 0 days 00:00:01.5.</summary>
    public static long? Ticks(ReadOnlySpan<char> cell)
    {
        var text = cell.ToString().Replace(',', '.').Replace(" days ", ".", StringComparison.Ordinal);
        text = FinerThanTicks().Replace(text, "");
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal;
        return text.Count(':') < 2 ? null
            : TimeSpan.TryParseExact(text, "c", Invariant, out var span) ? span.Ticks
            : text is [_, _, _, _, '-', ..] && DateTimeOffset.TryParse(text, Invariant, Utc, out var date) ? date.UtcTicks
            : null;
    }

    private static CellKind ParseRespelled(string text, out double value)
    {
        text = text.Replace('\u2212', '-').Replace('\u2013', '-');
        var kind = CellKind.Plain;
        if (Doubtful().IsMatch(text))
        {
            kind = text.Contains(',') ? CellKind.DoubtfulComma : CellKind.DoubtfulPoint;
        }
        else if (Grouped().Match(text) is { Success: true } grouped)
        {
            text = text.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal);
        }

        if (kind == CellKind.Plain)
        {
            kind = text.Contains(',') ? CellKind.Comma : text.Contains('.') ? CellKind.Point : kind;
        }

        text = text.ToUpperInvariant() switch { "TRUE" => "1", "FALSE" => "0", _ => text.Replace(',', '.') };
        var parsed = text is not [.., '.'] & double.TryParse(text, NumberStyles.Float, Invariant, out value);
        value = parsed ? value : double.NaN;
        return parsed ? kind : CellKind.Text;
    }

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Doubtful();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,' \u00A0\u202F\u2019])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("^(|na|<na>|#?n/a|null|none|[-+]?inf)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MissingWord();

    [GeneratedRegex(@"^#(N/A|NAME\?|[A-Z/0]+!)")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex FinerThanTicks();
}
