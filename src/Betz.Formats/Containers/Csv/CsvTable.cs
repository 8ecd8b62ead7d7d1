using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Csv;

/// <summary>Reads the rows of a file into its columns, all at once or a block at a time.</summary>
internal sealed class CsvTable : IDisposable
{
    /// <summary>A file with no names that is this wide, and wider than it is long, has time running across.</summary>
    private const int FewestSamplesAcross = 200;

    private readonly string path;
    private readonly Stream stream;
    private readonly CsvLayout layout;
    private readonly CsvColumn[] columns;
    private readonly int namedWidth;
    private readonly List<string> rowLabels = [];
    private CsvRows rows;
    private bool skippedCutRow;

    public CsvTable(string path, Stream stream)
    {
        OctaveText.RequireOneTable(path, stream);
        (this.path, this.stream, layout) = (path, stream, CsvLayout.Of(stream));
        columns = [.. layout.Names.Select(name => new CsvColumn(name))];
        namedWidth = Array.FindLastIndex(layout.Names, name => !Conventions.IsPositional(name)) + 1;
        rows = new CsvRows(stream, layout.Separator);
    }

    public int Width => columns.Length;

    public long Line => rows.Line;

    /// <summary>Reads up to so many rows and counts them. Rows not kept still show what each column holds.</summary>
    public long Read(long most, bool keep)
    {
        var count = 0L;
        while (count < most && rows.MoveNext())
        {
            if (rows.IsComment || rows.Line < layout.FirstLine)
            {
                continue;
            }

            RequireWidth();
            Limits.Check(++count * (keep ? Width : 0), Limits.SelectedValues, "cells");
            if (keep && rowLabels.Count < Width)
            {
                rowLabels.Add(rows[0].ToString());
            }

            for (var column = 0; column < columns.Length; column++)
            {
                var value = columns[column].Read(rows[column], rows.Line);
                if (keep)
                {
                    columns[column].Values.Add(value);
                }
            }
        }

        skippedCutRow |= rows.SkippedCutRow;
        return count;
    }

    public void Rewind()
    {
        rows.Dispose();
        rows = new CsvRows(stream, layout.Separator);
    }

    public void Forget(int firstRows) => Array.ForEach(columns, column => column.Values.RemoveRange(0, firstRows));

    /// <summary>The rows in memory as a file of variables.</summary>
    public DataFile ToFile(bool whole)
    {
        if (!columns.Any(column => column.HasNumbers))
        {
            throw new InvalidInputException(rows.Line > CsvLayout.SampleRows && Width == 0
                ? $"'{path}' has no rows of numbers within its first {CsvLayout.SampleRows} rows, the limit for titles. " +
                    "Remove the titles, or start each with #."
                : $"'{path}' is text with no rows of numbers. Give a CSV with one row per bin.");
        }

        // The marks that can only be decimal, in any column, settle the doubtful ones.
        var (points, commas) = (columns.Any(c => c.Has(CellKind.Point)), columns.Any(c => c.Has(CellKind.Comma)));
        var leansToCommas = commas || (layout.Separator == ';' && !points);
        List<Variable> variables = [.. columns.Select(column => column.ToVariable(path, kind => kind == CellKind.Text
            || (kind == CellKind.DoubtfulPoint && leansToCommas)
            || (kind == CellKind.DoubtfulComma && (points || !leansToCommas))))];
        return whole && Transposed(variables) is { } across
            ? new DataFile(path, CsvReader.ChannelByTime, across, stream) { IsTable = true }
            : new DataFile(path, "CSV", variables, stream)
            {
                IsTable = true,
                HasCutRow = skippedCutRow,
                MayLackHeader = whole && layout.StartsWithColumnNumbers,
            };
    }

    public void Dispose() => rows.Dispose();

    private void RequireWidth()
    {
        var fits = rows.Width >= Width || (namedWidth > 0 && rows.Width >= namedWidth && !columns[rows.Width].HasNumbers);
        for (var extra = Width; fits && extra < rows.Width; extra++)
        {
            fits = rows[extra].IsEmpty;
        }

        if (!fits)
        {
            throw new InvalidInputException(
                $"Line {rows.Line} of '{path}' has {rows.Width} cells where the first row has {Width}. " +
                "Give every row the same columns, or start a remark with #; if the file was cut off, copy it again.");
        }
    }

    private List<Variable>? Transposed(List<Variable> variables)
    {
        var labelled = !columns[0].HasNumbers && rowLabels.Skip(1).All(label => label is [var first, ..] && char.IsLetter(first));
        var skipped = labelled || layout.Names[0] == "index" ? 1 : 0;
        if (Width <= columns[0].Values.Count || namedWidth > skipped || (!labelled && Width < FewestSamplesAcross))
        {
            return null;
        }

        var end = Array.FindLastIndex(columns, column => column.HasNumbers) + 1;
        NumericArray[] samples = [.. Enumerable.Range(skipped, end - skipped).Select(Sample)];
        var names = rowLabels.Select((label, row) => !labelled ? $"row_{row + 1}" : label is "" ? "time" : label);
        return [.. CsvLayout.Distinct(names).Select(Row)];

        NumericArray Sample(int column) => variables[column] is NumericVariable numbers
            ? numbers.Values.Value
            : new ComputedArray(rowLabels.Count, 1, (_, _) => variables[column].Type == "empty"
                ? double.NaN
                : throw new InvalidInputException(
                    $"Column {column + 1} of '{path}' is text, in a table that has time running across. Remove it."));

        NumericVariable Row(string name, int row) =>
            new(name, "number", [samples.Length], new(new ComputedArray(samples.Length, 1, (at, _) => samples[at][row, 0])));
    }
}
