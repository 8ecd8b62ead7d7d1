using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Csv;

/// <summary>Splits lines into trimmed, unquoted cells. A space as the separator stands for any run of white space.</summary>
/// <remarks>
/// Sep 0.18 does not serve here: it lets a lone quote in a comment or inside a cell (<c>5" screen</c>) join the rest of the
/// file into one row without an error, and it cannot split on runs of spaces and tabs, as MATLAB's text files need.
/// </remarks>
internal sealed class CsvRows(Stream stream, char separator) : IDisposable
{
    private const int MostLinesInRow = 100;

    private readonly CsvLines lines = new(stream);
    private readonly List<ReadOnlyMemory<char>> cells = [];

    public int Width => cells.Count;

    public long Line { get; private set; }

    /// <summary>Whether the row began with # or %, which is not part of its first cell.</summary>
    public bool IsComment { get; private set; }

    public bool SkippedCutRow => lines.SkippedCutRow;

    public ReadOnlySpan<char> this[int column] => column < cells.Count ? cells[column].Span : [];

    /// <summary>Fills <paramref name="cells"/>; false when the line ends inside quotes.</summary>
    public static bool Split(ReadOnlyMemory<char> line, char separator, List<ReadOnlyMemory<char>> cells)
    {
        cells.Clear();
        var rest = separator == ' ' ? line.Trim() : line;
        while (true)
        {
            Limits.Check(cells.Count + 1, Limits.Columns, "columns");
            rest = rest.TrimStart(' ');
            var text = rest.Span;
            var quoted = text is ['"', ..] ? QuotedLength(text) : 0;
            if (quoted < 0)
            {
                return false;
            }

            var found = separator == ' ' ? text[quoted..].IndexOfAny(' ', '\t') : text[quoted..].IndexOf(separator);
            var cell = (found < 0 ? rest : rest[..(quoted + found)]).Trim();
            cells.Add(quoted > 0 && cell.Length == quoted ? cell[1..^1].Trim() : cell);
            if (found < 0)
            {
                return true;
            }

            rest = separator == ' ' ? rest[(quoted + found)..].TrimStart() : rest[(quoted + found + 1)..];
        }
    }

    /// <summary>Moves to the next row that has something in it.</summary>
    public bool MoveNext()
    {
        while (lines.Read() is { } line)
        {
            Line = lines.Number;
            var start = line.AsSpan().TrimStart();
            IsComment = start is ['%', ..] || (start is ['#', ..] && !CsvNumbers.IsSpreadsheetError(start));
            line = IsComment ? start.TrimStart("#%").ToString() : line;
            while (!Split(line.AsMemory(), separator, cells) && !IsComment)
            {
                if (lines.Number - Line >= MostLinesInRow)
                {
                    throw new InvalidDataException(
                        $"the quote that opens in line {Line} is never closed within {MostLinesInRow} lines, which is the limit");
                }

                line = line.Length < CsvLines.LongestLine && lines.Read() is { } more
                    ? $"{line} {more}"
                    : throw new InvalidDataException($"the quote that opens in line {Line} is never closed");
            }

            // A lone "" is how pandas writes a missing value in a table of one column.
            if (cells.Exists(cell => !cell.IsEmpty) || line == "\"\"")
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose() => lines.Dispose();

    private static int QuotedLength(ReadOnlySpan<char> text)
    {
        for (var at = 1; at < text.Length; at++)
        {
            if (text[at] == '"' && (++at == text.Length || text[at] != '"'))
            {
                return at;
            }
        }

        return -1;
    }
}
