using System.Globalization;
using nietras.SeparatedValues;

namespace Betz.Formats.Csv;

/// <summary>Delimited text, one row at a time: the encoding, the separator, the header, and what counts as a number.</summary>
internal sealed class CsvRows : IDisposable
{
    private readonly SepReader reader;
    private bool firstRowPending;

    public CsvRows(Stream stream)
    {
        var separator = DetectSeparator(stream);
        reader = Sep.New(separator)
            .Reader(options => options with
            {
                HasHeader = false,
                Unescape = true,
                DisableColCountCheck = true,
                Trim = SepTrim.All,
            })
            .From(new StreamReader(stream, leaveOpen: true));
        string[] first = MoveNext() ? [.. Enumerable.Range(0, Width).Select(column => this[column].ToString())] : [];
        firstRowPending = first.Length > 0 && !IsHeader(first);
        Names = firstRowPending ? [.. first.Select((_, column) => NameByPosition(column))] : NamesFrom(first);
    }

    /// <summary>A distinct name for each column.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The number of cells in the current row.</summary>
    public int Width => reader.Current.ColCount;

    public int Line => reader.Current.LineNumberFrom;

    public ReadOnlySpan<char> this[int column] => reader.Current[column].Span;

    /// <summary>Reads a cell. An empty one, and the usual words for a missing value, are NaN.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        value = double.NaN;
        return cell is "" or "NA" or "N/A" or "#N/A" or "inf" or "-inf" or "Inf" or "-Inf";
    }

    /// <summary>Moves to the next row that is not blank.</summary>
    public bool MoveNext()
    {
        if (firstRowPending)
        {
            firstRowPending = false;
            return true;
        }

        while (reader.MoveNext())
        {
            if (Width > 1 || !this[0].IsWhiteSpace())
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose() => reader.Dispose();

    private static char DetectSeparator(Stream stream)
    {
        using var text = new StreamReader(stream, leaveOpen: true);
        var line = text.ReadLine();
        while (line is not null && string.IsNullOrWhiteSpace(line))
        {
            line = text.ReadLine();
        }

        stream.Position = 0;

        // A comma is the last choice: beside either of the others it is a decimal mark or part of a name.
        var unquoted = string.Concat((line ?? "").Split('"').Where((_, part) => part % 2 == 0));
        return "\t;".FirstOrDefault(unquoted.Contains, ',');
    }

    /// <summary>Whether a first row has words, or is the 0, 1, 2, ... that pandas writes over unnamed columns.</summary>
    private static bool IsHeader(string[] cells)
    {
        var labels = cells[0].Length == 0 ? cells[1..] : cells;
        return cells.Any(cell => !TryParse(cell, out _))
            || (cells.Length > 3 && labels.Index().All(label => label.Item == $"{label.Index}"));
    }

    private static string[] NamesFrom(string[] header)
    {
        var taken = new HashSet<string>();
        return [.. header.Select((cell, column) =>
        {
            // numpy.savetxt puts "# " before a header, and pandas leaves its index unnamed.
            var name = (column, cell) switch
            {
                (0, ['#', ' ', .. var rest]) => rest,
                (0, "") => "index",
                _ => cell,
            };
            name = name.Length == 0 || name.All(char.IsAsciiDigit) ? NameByPosition(column) : name;
            while (!taken.Add(name))
            {
                name = $"{name}_{column + 1}";
            }

            return name;
        })];
    }

    private static string NameByPosition(int column) => $"column_{column + 1}";
}
