using System.Globalization;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Tells spike times from counts, and reads a table with one row per spike.</summary>
internal static class SpikeSources
{
    /// <summary>Whether vectors, one per unit, hold times. Counts do not keep rising, and rates have one length.</summary>
    public static bool AreTimes(string name, IReadOnlyList<NumericVariable> units)
    {
        if (Conventions.NamesSpikeTimes(name))
        {
            return true;
        }

        var filled = units.Where(unit => unit.Count > 0).ToList();
        var steps = filled.Sum(unit => unit.Count - 1);
        return filled.Count > 0 && filled.Sum(unit => Steps(unit.Values.Value, 0).Count(step => !(step <= 0))) >= 0.9 * steps
            && (filled.DistinctBy(unit => unit.Count).Count() > 1 || filled.Exists(unit => !IsWhole(unit.Values.Value, 0)));
    }

    /// <summary>The variables that make a table of spikes, if the file evidently has one and no matrix of counts.</summary>
    public static IReadOnlyList<Variable>? EvidentTable(DataFile file)
    {
        if (file.Variables.Where(variable => variable is NumericVariable { Spikes: not null }).ToList() is [_, ..] stated)
        {
            return stated.Count == 1 ? stated : null;
        }

        List<NumericVariable> arrays = [.. file.Variables.OfType<NumericVariable>().Where(v => !v.IsDetail && v.Count > 1)];
        if (arrays.Exists(array => array.LongAxes.Length > 1 && Conventions.InputRank(Conventions.Word(array)) > 0))
        {
            return null;
        }

        if (arrays.Count > 0 && arrays.TrueForAll(Conventions.NamesEventTimes) && !file.Variables.Any(UnitLabels.AreIn)
            && file.Variables.FirstOrDefault(variable => variable.Type == Limits.TooManyLabels) is { } overfull)
        {
            throw new InvalidInputException(
                $"'{overfull.Name}' names more than {Limits.Labels:N0} units, which is the limit for labels. Number the units.");
        }

        List<Variable> labels = [.. file.Variables.Where(variable => !variable.IsDetail && UnitLabels.AreIn(variable))];
        IEnumerable<Variable[]> pairs = file.IsTable && arrays.Count == 2 && labels.Count == 0 ? [[.. arrays]] :
            from unit in labels.Concat(arrays.Where(Conventions.NamesUnitIds))
            from time in arrays.Where(Conventions.NamesEventTimes).OrderBy(Conventions.IsClock)
            where unit != time
            select new[] { unit, time };

        // Of several labels the finest is taken. One per spike is a row number.
        var finest = pairs.Select(pair => (Pair: pair, Columns(pair)?.Units)).Where(found => found.Units is not null)
            .OrderByDescending(found => found.Units!.Distinct is var count && count <= found.Units.Array.Rows / 2 ? count : 0)
            .Select(found => found.Pair).FirstOrDefault();
        return finest is null ? null : ElectrodeUnits.Evident(file, finest) ?? finest;
    }

    /// <summary>One column per unit, in the order of their numbers; null if the variables are no table of spikes.</summary>
    public static Series? FromTable(IReadOnlyList<Variable> variables, List<string> notes)
    {
        if ((SortedSpikes.Of(variables, notes) ?? ElectrodeUnits.Of(variables, notes)) is { } known)
        {
            return known;
        }

        if (Columns(variables) is not var (units, times))
        {
            return null;
        }

        if (units.Distinct > 1 && times.Distinct > 2 && (long)units.Distinct * times.Distinct == units.Array.Rows
            && Enumerable.Range(0, units.Array.Rows).DistinctBy(row => (units[row], times[row])).Count() == units.Array.Rows)
        {
            throw new InvalidInputException(
                $"'{times.Source.Name}' lists every unit at every time, so its rows are bins and not spikes. " +
                "Pivot the table to one row per bin and one column per unit.");
        }

        List<SeriesColumn> columns =
        [
            .. Enumerable.Range(0, units.Array.Rows).Where(row => double.IsFinite(units[row]))
                .GroupBy(row => units[row], row => times[row]).OrderBy(unit => unit.Key)
                .Select(unit => SeriesColumn.OfSpikes(
                    units.Labels?[(int)unit.Key] ?? $"unit_{unit.Key.ToString(CultureInfo.InvariantCulture)}", unit)),
        ];
        notes.Add($"'{times.Source.Name}' is read as a table of spike times, " +
            $"from {columns.Count} units in the order of their {(units.Labels is null ? "numbers" : "labels")}.");
        return new Series(0, columns) { SpikeSource = times.Source, ListsFiringUnitsOnly = true };
    }

    public static bool AreTable(Variable units, Variable times) => Columns([units, times]) is not null;

    private static (Column Units, Column Times)? Columns(IReadOnlyList<Variable> variables)
    {
        Column[] both = variables switch
        {
            [TextVariable text, NumericVariable times] => Labelled(text, times),
            [NumericVariable times, TextVariable text] => Labelled(text, times),
            [NumericVariable { LongAxes: [var length] } a, NumericVariable { LongAxes.Length: 1 } b] when b.Count == length
                && (Conventions.IsPositional(a.Name)
                    || variables.Any(v => Conventions.NamesEventTimes(v) || Conventions.NamesUnitIds(v))) =>
                [new(a, a.Values.Value, 0), new(b, b.Values.Value, 0)],
            [NumericVariable { LongAxes: [> 2, 2], Clock: null } tall] =>
                [new(tall, tall.Values.Value, 0), new(tall, tall.Values.Value, 1)],
            [NumericVariable { LongAxes: [2, > 2 and var rows], Clock: null } wide] when wide.Values.Value is var stored
                && new ComputedArray(rows, 2, (row, column) => stored[column, row]) is var turned =>
                [new(wide, turned, 0), new(wide, turned, 1)],
            _ => [],
        };
        return both.Length == 0 ? null
            : IsTable(both[0], both[1]) ? (both[0], both[1])
            : both[0].Labels is null && IsTable(both[1], both[0]) ? (both[1], both[0])
            : null;
    }

    private static Column[] Labelled(TextVariable text, NumericVariable times) =>
        UnitLabels.AreIn(text) && times.LongAxes.Length == 1 && times.Count == text.Count
        && UnitLabels.Of(text) is var (labels, places)
            ? [new(text, places, 0) { Labels = labels }, new(times, times.Values.Value, 0)]
            : [];

    private static bool IsTable(Column units, Column times)
    {
        var named = Conventions.NamesUnitIds(units.Source) && Conventions.NamesEventTimes(times.Source);
        var rows = units.Array.Rows;
        if (!IsWhole(units.Array, units.Index) || !Enumerable.Range(0, rows).Any(row => double.IsFinite(units[row]))
            || (!named && Steps(times.Array, times.Index).Count(step => step >= 0) < 0.9 * (rows - 1)))
        {
            return false;
        }

        // A clock beside one channel of counts rises too, but evenly.
        double[] steps = [.. Steps(times.Array, times.Index).Order()];
        var median = steps[steps.Length / 2];
        var even = median > 0 && steps.Count(step => Math.Abs(step - median) < median / 4) > 0.9 * steps.Length;
        return named ? !even || Conventions.NamesSpikeTimes(times.Source.Name)
            : !even && steps.Count(step => step > 0) > steps.Length / 2 && units.Distinct <= rows / 2;
    }

    private static IEnumerable<double> Steps(NumericArray array, int column) =>
        Enumerable.Range(1, Math.Max(array.Rows - 1, 0)).Select(row => array[row, column] - array[row - 1, column]);

    private static bool IsWhole(NumericArray array, int column) =>
        Enumerable.Range(0, array.Rows).Select(row => array[row, column])
            .All(value => double.IsInteger(value) || double.IsNaN(value));

    private sealed record Column(Variable Source, NumericArray Array, int Index)
    {
        public string[]? Labels { get; init; }

        public int Distinct => Enumerable.Range(0, Array.Rows).Select(row => this[row]).Distinct().Count();

        public double this[int row] => Array[row, Index];
    }
}
