using Betz.Formats.Variables;

namespace Betz.Formats;

/// <summary>One channel or target column over time.</summary>
/// <param name="Name">Its name in a recording.</param>
/// <param name="At">Its value at a sample.</param>
internal sealed record SeriesColumn(string Name, Func<int, double> At);

/// <summary>Columns of one length: what variables become once it is known which way time runs.</summary>
internal sealed record Series(int Length, IReadOnlyList<SeriesColumn> Columns)
{
    /// <summary>More unit slots than any sorter gives a channel: a cell this wide has its channels across.</summary>
    private const int MostSlots = 16;

    /// <summary>Sets variables side by side. <paramref name="timeIsRows"/> orients a matrix from its rows and columns.</summary>
    public static Series Of(IReadOnlyList<Variable> variables, Func<int, int, bool> timeIsRows, List<string> notes)
    {
        var parts = variables.Select(variable => variable switch
        {
            { Count: 0 } => throw new InvalidInputException($"'{variable.Name}' is empty. Choose a variable with data."),
            NumericVariable or CellVariable when variable.LongAxes.Length > 2 => throw new InvalidInputException(
                $"'{variable.Name}' is {variable.ShapeText}, but data must be time x channel or channel x time. " +
                "Join its trials in time and save it again."),

            // A table's column is opened only when it is read, so that junk in one that --channels drops does no harm.
            NumericVariable { Shape: [var length] } vector =>
                new Series(length, [new SeriesColumn(vector.Name, sample => vector.Values.Value[sample, 0])]),
            NumericVariable array => OfArray(array, timeIsRows, notes),
            CellVariable cell => OfCell(cell, notes),
            _ => throw new InvalidInputException(
                $"'{variable.Name}' is of type {variable.Type}, which Betz cannot use as data. " +
                "Choose another variable, or save this one as an array of real numbers."),
        }).ToList();

        var odd = parts.FindIndex(part => part.Length != parts[0].Length);
        return odd < 0
            ? new Series(parts[0].Length, [.. parts.SelectMany(part => part.Columns)])
            : throw new InvalidInputException(
                $"'{variables[0].Name}' has {parts[0].Length} samples but '{variables[odd].Name}' has {parts[odd].Length}. " +
                "Choose variables of one length.");
    }

    /// <summary>The sum of all values that are not missing.</summary>
    public double Total()
    {
        var total = 0.0;
        foreach (var column in Columns)
        {
            for (var sample = 0; sample < Length; sample++)
            {
                var value = column.At(sample);
                total += float.IsFinite((float)value) ? value : 0;
            }
        }

        return total;
    }

    private static Series OfArray(NumericVariable variable, Func<int, int, bool> timeIsRows, List<string> notes)
    {
        var array = variable.Values.Value;
        var byRows = variable.LongAxes.Length == 2
            ? timeIsRows(array.Rows, array.Columns)
            : variable.Shape is not [1, var across] || !timeIsRows(1, across);
        var (length, width) = byRows ? (array.Rows, array.Columns) : (array.Columns, array.Rows);
        if (width > Limits.Columns)
        {
            throw new InvalidInputException(
                $"'{variable.Name}' has {width:N0} columns, and the limit is {Limits.Columns:N0}. Choose another variable.");
        }

        if (width > 1)
        {
            notes.Add($"'{variable.Name}' ({variable.ShapeText}) is read as {(byRows ? "time x channel" : "channel x time")}.");
        }

        return new Series(length, [.. Enumerable.Range(0, width).Select(column => new SeriesColumn(
            width == 1 ? variable.Name : $"{variable.Name}_{column + 1}",
            byRows ? sample => array[sample, column] : sample => array[column, sample]))]);
    }

    private static Series OfCell(CellVariable cell, List<string> notes)
    {
        var entries = cell.Cells.Value;
        if (entries.FirstOrDefault(entry => entry.Count > 0 && entry is not NumericVariable { LongAxes.Length: < 2 }) is { } odd)
        {
            throw new InvalidInputException(
                $"'{cell.Name}' must hold one vector per channel or unit, but '{odd.Name}' is {odd.ShapeText} {odd.Type}. " +
                "Choose another variable, or one entry by that name.");
        }

        if (entries.Select(entry => entry.Count).Where(count => count > 0).Distinct().ToList() is not [var length and > 1])
        {
            throw new InvalidInputException(
                $"The entries of '{cell.Name}' are not vectors of one length, so they are not binned counts. " +
                "If they are spike times, bin them and save the counts.");
        }

        var rows = cell.LongAxes.FirstOrDefault(1);
        var columns = entries.Count / rows;
        var across = columns > Math.Max(rows, MostSlots);
        var (channels, slots) = across ? (columns, rows) : (rows, columns);
        notes.Add($"'{cell.Name}' ({cell.ShapeText} cell) is read as {channels} channels" +
            (slots > 1 ? $", each the sum of {slots} unit slots." : "."));
        return new Series((int)length, [.. Enumerable.Range(0, channels).Select(channel => SumOf(
            $"{cell.Name}_{channel + 1}",
            Enumerable.Range(0, slots).Select(slot => entries[across ? slot + (channel * rows) : channel + (slot * rows)])))]);
    }

    private static SeriesColumn SumOf(string name, IEnumerable<Variable> slots)
    {
        var units = slots.OfType<NumericVariable>().Where(slot => slot.Count > 0).Select(slot => slot.Values.Value).ToArray();
        return new SeriesColumn(name, sample =>
        {
            var sum = 0.0;
            foreach (var unit in units)
            {
                sum += unit[sample, 0];
            }

            return sum;
        });
    }
}
