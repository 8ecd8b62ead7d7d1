using System.Text.RegularExpressions;

namespace Betz.Formats.Containers.Csv;

/// <summary>What the top of a file shows: its separator, a distinct name for each column, and where the data starts.</summary>
internal sealed partial record CsvLayout(char Separator, string[] Names, long FirstLine)
{
    public const int SampleRows = 400;
    private const int SampleCharacters = 1_000_000;

    /// <summary>Whether the first row is 0, 1, ..., but too short to be told from data.</summary>
    public bool StartsWithColumnNumbers { get; private init; }

    public static CsvLayout Of(Stream stream)
    {
        var separator = SeparatorOf(stream);
        var sample = Sample(stream, separator);
        var body = sample.FindAll(row => !row.IsComment && row.Cells.Any(cell => CsvNumbers.IsNumber(cell)));
        body = body[(body.Count / 2)..];
        if (body.Count == 0)
        {
            return new CsvLayout(separator, [], long.MaxValue);
        }

        var top = sample.FindAll(row => !row.IsComment);
        if (StackedHeader.Of([.. top.Select(row => row.Cells)], Unit().IsMatch) is var (stacked, height))
        {
            return new CsvLayout(separator, Distinct(stacked), top[height].Line);
        }

        int[] numeric = [.. body.SelectMany(row => Enumerable.Range(0, row.Cells.Length)
            .Where(at => CsvNumbers.IsNumber(row.Cells[at]))).CountBy(at => at)
            .Where(column => column.Value * 2 >= body.Count).Select(column => column.Key).Order()];
        Row? header = null, units = null;
        foreach (var row in sample)
        {
            string[] cells = [.. numeric.TakeWhile(at => at < row.Cells.Length).Select(at => row.Cells[at])];
            var (words, numbers) = (cells.Count(cell => CsvNumbers.IsText(cell)), cells.Count(cell => CsvNumbers.IsNumber(cell)));
            var named = header is { IsComment: false };
            var spans = (words + numbers) * 2 > numeric.Length;
            var headsSeries = row == top[0] && top is [{ Cells: ["", "0"] }, { Cells: ["0", _] }, ..];
            if (!named && (headsSeries || (spans && NumbersColumns(row, words))))
            {
                header = row;
            }
            else if (!row.IsComment && IsData(row, named, spans, words, numbers))
            {
                return new CsvLayout(separator, NamesOf(header, units, row), row.Line)
                {
                    StartsWithColumnNumbers = header is null && row.Cells.Index().All(cell => cell.Item == $"{cell.Index}"),
                };
            }
            else if (named && row.Cells.Count(Unit().IsMatch) * 2 > row.Cells.Length)
            {
                units = row;
            }
            else if (spans && (!row.IsComment || (!named && row.Cells.Length == body[0].Cells.Length)))
            {
                (header, units) = (row, null);
            }
        }

        return new CsvLayout(separator, [], long.MaxValue);
    }

    public static string[] Distinct(IEnumerable<string> names)
    {
        var taken = new HashSet<string>();
        return [.. names.Select((name, column) =>
        {
            while (!taken.Add(name))
            {
                name = $"{name}_{column + 1}";
            }

            return name;
        })];
    }

    // Junk in the first row of data must be reported, not passed over as a title.
    private static bool IsData(Row row, bool named, bool spans, int words, int numbers) =>
        !row.Cells.Any(cell => CsvNumbers.IsText(cell)) || (numbers > 0 && spans && (words == 0 || named || numbers > 2 * words));

    /// <summary>Whether a row is the 0, 1, 2, ... that pandas writes over unnamed columns, or "time, 1, 2, 3".</summary>
    private static bool NumbersColumns(Row row, int words)
    {
        string[] labels = [.. row.Cells.Where(cell => CsvNumbers.IsNumber(cell))];
        var first = words > 0 && labels is ["1", ..] ? 1 : 0;
        return labels.Length > (words > 0 || row.Cells[0].Length == 0 ? 1 : 3)
            && labels.Index().All(label => label.Item == $"{label.Index + first}");
    }

    private static string[] NamesOf(Row? header, Row? units, Row first)
    {
        var cells = header?.Cells ?? new string[first.Cells.Length];

        // R leaves out the cell above its row numbers, and pandas leaves it empty.
        cells = cells.Length == first.Cells.Length - 1 && first.Cells is ["1", .., not ""] ? ["", .. cells] : cells;
        string? UnitOf(int column) => units?.Cells.ElementAtOrDefault(column)?.Trim('(', ')', '[', ']');
        return Distinct(cells.Select((cell, column) => (cell, UnitOf(column)) switch
        {
            ("", _) when column == 0 => "index",
            _ when cell is null || cell.All(char.IsAsciiDigit) => $"column_{column + 1}",
            (_, ("ms" or "msec" or "us") and var unit) when !cell.EndsWith(unit, StringComparison.Ordinal) => $"{cell}_{unit}",
            _ => cell.Replace("\"\"", "\"", StringComparison.Ordinal),
        }));
    }

    /// <summary>The one that a sep= line declares, else the one that yields most numbers. A comma loses a tie.</summary>
    private static char SeparatorOf(Stream stream)
    {
        using var lines = new CsvLines(stream);
        List<string> sample = [];
        for (var size = 0; size < SampleCharacters && sample.Count < SampleRows && lines.Read() is { } line; size += line.Length)
        {
            if (sample.Count == 0 && Declaration().Match(line) is { Success: true } declared)
            {
                return declared.Groups[1].Value[0];
            }

            if (line.AsSpan().Trim() is [not ('#' or '%'), ..])
            {
                sample.Add(line);
            }
        }

        List<ReadOnlyMemory<char>> cells = [];
        return "\t;,| ".MaxBy(separator => sample.TakeLast(20).Sum(line =>
            CsvRows.Split(line.AsMemory(), separator, cells) ? cells.Count(cell => CsvNumbers.IsNumber(cell.Span)) : 0));
    }

    private static List<Row> Sample(Stream stream, char separator)
    {
        using var rows = new CsvRows(stream, separator);
        List<Row> sample = [];
        for (var size = 0; size < SampleCharacters && sample.Count < SampleRows && rows.MoveNext();)
        {
            string[] cells = [.. Enumerable.Range(0, rows.Width).Select(column => rows[column].ToString())];
            size += cells.Sum(cell => Math.Min(cell.Length, 2) + 1);
            if (rows.IsComment && sample is [.., { IsComment: true }])
            {
                sample.RemoveAt(sample.Count - 1);
            }

            if (!cells[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            {
                sample.Add(new Row(rows.Line, cells, rows.IsComment));
            }
        }

        return sample;
    }

    [GeneratedRegex("^\"?(?i:sep)=(.)\"?$")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^(|-|\(.*\)|\[.*\]|.*/s|(?i:[mu]?s|m?sec|seconds|[cm]?m|[muµ]?v|k?hz|counts?|spikes|deg|rad|a\.?u\.?))$")]
    private static partial Regex Unit();

    private sealed record Row(long Line, string[] Cells, bool IsComment);
}
