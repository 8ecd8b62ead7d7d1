using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Columns of one length: what variables become once it is known which way time runs.</summary>
internal sealed record Series(int Length, IReadOnlyList<SeriesColumn> Columns)
{
    /// <summary>The variable that holds the times, if the columns are spike times; these have no length.</summary>
    public Variable? SpikeSource { get; init; }

    public bool IsSpikeTimes => SpikeSource is not null;

    /// <summary>Whether a silent unit has no column, so that another file's columns must be matched by name.</summary>
    public bool ListsFiringUnitsOnly { get; init; }

    /// <summary>As <see cref="Of"/>, but the variables may also be a table of spikes, or one vector of times per unit.</summary>
    public static Series OfInputs(IReadOnlyList<Variable> variables, Func<int, int, bool> timeIsRows, List<string> notes)
    {
        if ((PaddedSpikeTimes.Of(variables, notes) ?? SpikeSources.FromTable(variables, notes)) is { } table)
        {
            return table;
        }

        List<NumericVariable> vectors =
            [.. variables.OfType<NumericVariable>().Where(v => v.Count == 0 || v.LongAxes.Length < 2)];
        var name = variables[0].Name;
        if (vectors.Count < variables.Count
            || !(Conventions.NamesSpikeTimes(name) || vectors.Exists(v => v.Count != vectors[0].Count))
            || !SpikeSources.AreTimes(name, vectors))
        {
            return Of(variables, timeIsRows, notes);
        }

        notes.Add($"The inputs are read as the spike times of {vectors.Count} units, one to a variable.");
        return new Series(0, [.. vectors.Select(unit => SeriesColumn.OfSpikes(
            unit.Name, Enumerable.Range(0, (int)unit.Count).Select(spike => unit.Values.Value[spike, 0])))])
        {
            SpikeSource = variables[0],
        };
    }

    /// <summary>Sets variables side by side. <paramref name="timeIsRows"/> orients a matrix from its rows and columns.</summary>
    public static Series Of(IReadOnlyList<Variable> variables, Func<int, int, bool> timeIsRows, List<string> notes)
    {
        var parts = variables.Select(variable => variable switch
        {
            { Count: 0 } => throw new InvalidInputException($"'{variable.Name}' is empty. Choose a variable with data."),
            NumericVariable or CellVariable when variable.LongAxes.Length > 2 => throw new InvalidInputException(
                $"'{variable.Name}' is {variable.ShapeText}, but data must be time x channel or channel x time. " +
                "Join its trials in time and save it again."),

            // A table's column is opened only when it is read, so that junk in one that is not chosen does no harm.
            NumericVariable { Shape: [var length] } vector =>
                new Series(length, [new SeriesColumn(vector.Name, sample => vector.Values.Value[sample, 0])]),
            NumericVariable array => OfArray(array, timeIsRows, notes),
            CellVariable cell => CellSeries.Of(cell, notes),
            _ => throw new InvalidInputException(
                $"'{variable.Name}' is of type {variable.Type}, which Betz cannot use as data. " +
                "Choose another variable, or save this one as an array of real numbers."),
        }).ToList();

        var odd = parts.FindIndex(part => part.Length != parts[0].Length);
        return odd < 0
            ? new Series(parts[0].Length, [.. parts.SelectMany(part => part.Columns)]) { SpikeSource = parts[0].SpikeSource }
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
            total += column.Spikes.Length;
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
        var byRows = variable.Clock is not null || (variable.LongAxes.Length == 2
            ? timeIsRows(array.Rows, array.Columns)
            : variable.Shape is not [1, var across] || !timeIsRows(1, across));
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
}
