namespace Betz.Formats.Containers.Csv;

/// <summary>
/// Recognises the half-written row that a crash or a full disk leaves at the end of a server's log. In any other table, a short
/// row is the sign of a bad copy, and is refused.
/// </summary>
internal static class CutLogRow
{
    private const string LogHeader = "time,seq,bin_restart,";

    /// <summary>The number of columns if this is the first line of a log, and otherwise 0.</summary>
    public static int WidthOf(string firstLine) =>
        firstLine.StartsWith(LogHeader, StringComparison.Ordinal) ? firstLine.AsSpan().Count(',') + 1 : 0;

    /// <summary>Whether a last line that has no line break also lacks cells or a closing quote.</summary>
    public static bool Is(string line, int width)
    {
        List<ReadOnlyMemory<char>> cells = [];
        return width > 0 && (!CsvRows.Split(line.AsMemory(), ',', cells) || cells.Count < width);
    }
}
