using Betz.Formats.Variables;
using Betz.Signals;

namespace Betz.Formats.Layouts;

/// <summary>Columns of one length: what variables become once it is known which way time runs.</summary>
internal sealed record Series(int Length, IReadOnlyList<SeriesColumn> Columns)
{
    /// <summary>The variable that holds the times, if the columns are spike times; these have no length.</summary>
    public Variable? SpikeSource { get; init; }

    public bool IsSpikeTimes => SpikeSource is not null;

    /// <summary>Whether a silent unit has no column, so that another file's columns must be matched by name.</summary>
    public bool ListsFiringUnitsOnly { get; init; }

    public string[] Names => [.. Columns.Select(column => column.Name)];

    /// <summary>The name of a column, counted from 0, of an array that is <paramref name="width"/> wide.</summary>
    public static string ColumnName(string array, int column, int width) => width == 1 ? array : $"{array}_{column + 1}";

    /// <summary>The rows or the columns of a matrix.</summary>
    public static Series OfMatrix(string name, NumericArray array, bool timeIsRows)
    {
        var (length, width) = timeIsRows ? (array.Rows, array.Columns) : (array.Columns, array.Rows);
        return new Series(length, [.. Enumerable.Range(0, width).Select(column => new SeriesColumn(
            ColumnName(name, column, width),
            timeIsRows ? sample => array[sample, column] : sample => array[column, sample]))]);
    }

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
                "Trials are read from three axes, if their number and length are those of the inputs."),

            // A table's column is opened only when it is read, so that junk in one that is not chosen does no harm.
            NumericVariable { Shape: [var length] } vector =>
                new Series(length, [new SeriesColumn(vector.Name, sample => vector.Values.Value[sample, 0])]),
            NumericVariable array => OfArray(array, timeIsRows, notes),
            CellVariable cell => CellSeries.Of(cell, notes),
            UnsupportedVariable { Type: "empty" } => throw new InvalidInputException(
                $"'{variable.Name}' is empty or all NaN, so every bin would be missing. Leave it out, or fill in its values."),
            _ => throw new InvalidInputException(
                $"'{variable.Name}' is of type {variable.Type}, which Betz cannot use as data. " +
                "Choose another variable, or save this one as an array of real numbers." +
                (variable is TextVariable or { Labels: not null } ? " Targets that are labels need `Classes`." : "")),
        }).ToList();

        var odd = parts.FindIndex(part => part.Length != parts[0].Length);
        return odd < 0
            ? new Series(parts[0].Length, [.. parts.SelectMany(part => part.Columns)]) { SpikeSource = parts[0].SpikeSource }
            : throw new InvalidInputException(
                $"'{variables[0].Name}' has {parts[0].Length} samples but '{variables[odd].Name}' has {parts[odd].Length}. " +
                "Choose variables of one length.");
    }

    /// <summary>The columns that <paramref name="option"/> lists; with no list, all.</summary>
    public Series Keep(string? list, string option, IReadOnlyList<Variable> source)
    {
        var owner = source.Count == 1 ? $"'{source[0].Name}'" : "the selection";
        var kept = list is null ? null : IndexList.Parse(list, Columns.Count, option, owner);
        return kept is null ? this : this with { Columns = [.. kept.Select(index => Columns[index])] };
    }

    public Series Map(Func<SeriesColumn, int, SeriesColumn> change) => this with { Columns = [.. Columns.Select(change)] };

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
        var width = byRows ? array.Columns : array.Rows;
        if (width > Limits.Columns)
        {
            throw new InvalidInputException(
                $"'{variable.Name}' has {width:N0} columns, and the limit is {Limits.Columns:N0}. Choose another variable.");
        }

        // Time down the longer axis is the rule, and nobody records from ten times more channels than samples.
        var length = byRows ? array.Rows : array.Columns;
        var isPlain = variable.Clock is not null || length > (byRows ? width : 10L * width);
        if (width > 1 && !isPlain)
        {
            notes.Add($"'{variable.Name}' ({variable.ShapeText}) is read as {(byRows ? "time x channel" : "channel x time")}.");
        }

        return OfMatrix(variable.Name, array, byRows);
    }
}
