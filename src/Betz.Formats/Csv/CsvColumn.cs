using Betz.Formats.Variables;

namespace Betz.Formats.Csv;

/// <summary>Collects one column. A cell that is no number is an error only if the column is then used.</summary>
internal sealed class CsvColumn(string name)
{
    private const int LongestQuote = 40;

    private readonly List<double> values = [];
    private (int Line, string Text)? firstJunk;
    private bool hasNumbers;

    public void Add(ReadOnlySpan<char> cell, int line)
    {
        if (!CsvRows.TryParse(cell, out var value))
        {
            firstJunk ??= (line, cell[..Math.Min(cell.Length, LongestQuote)].ToString());

            // A column of decimal commas must be reported when it is used, not passed over like a column of labels.
            hasNumbers |= !hasNumbers && cell.Contains(',') && CsvRows.TryParse(cell.ToString().Replace(',', '.'), out _);
        }

        hasNumbers |= !double.IsNaN(value);
        values.Add(value);
    }

    public Variable ToVariable(string path)
    {
        if (!hasNumbers)
        {
            return new UnsupportedVariable(name, firstJunk is null ? "empty" : "text", [values.Count]);
        }

        return new NumericVariable(name, firstJunk is null ? "number" : "number and text", [values.Count], new(() =>
            firstJunk is var (line, text)
                ? throw new InvalidInputException(
                    $"Line {line} of '{path}' has '{text}' in column '{name}', which is not a number. " +
                    "Correct it, empty the cell to mark it as missing, or leave the column out.")
                : new Vector(values)));
    }

    private sealed class Vector(List<double> values) : NumericArray(values.Count, 1)
    {
        public override double this[int row, int column] => values[row];
    }
}
