using Betz.Formats.Variables;

namespace Betz.Formats.Csv;

/// <summary>Reads a table with one row per sample; each column is a variable.</summary>
internal static class CsvReader
{
    /// <summary>Whether a file starts like text: with a UTF-16 byte-order mark, or free of control characters.</summary>
    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] || !start.ContainsAnyInRange((byte)0, (byte)8);

    public static DataFile Open(string path, Stream stream)
    {
        try
        {
            return new DataFile(path, "CSV", ReadColumns(path, stream), stream) { IsTable = true };
        }
        catch (NotSupportedException error)
        {
            // Sep's answer to a row that outgrows its buffer.
            throw new InvalidDataException("a row has no end, as when a quote is never closed", error);
        }
    }

    private static List<Variable> ReadColumns(string path, Stream stream)
    {
        using var rows = new CsvRows(stream);
        Limits.Check(rows.Names.Count, Limits.Columns, "columns");
        CsvColumn[] columns = [.. rows.Names.Select(name => new CsvColumn(name))];
        var count = 0L;
        while (rows.MoveNext())
        {
            var line = rows.Line;
            if (rows.Width != columns.Length)
            {
                throw new InvalidInputException(
                    $"Line {line} of '{path}' has {rows.Width} cells where the first row has {columns.Length}. " +
                    "Give every row the same columns; if the file was cut off, copy it again.");
            }

            Limits.Check(++count * columns.Length, Limits.SelectedValues, "cells");
            for (var column = 0; column < columns.Length; column++)
            {
                columns[column].Add(rows[column], line);
            }
        }

        List<Variable> variables = [.. columns.Select(column => column.ToVariable(path))];
        return variables.Exists(variable => variable is NumericVariable) ? variables : throw new InvalidInputException(
            $"'{path}' is text with no rows of numbers. Give a CSV with one row per bin, and decimal points.");
    }
}
