using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Reads a matrix or table with one row or column of spike times per unit, filled up to the longest.</summary>
internal static class PaddedSpikeTimes
{
    /// <summary>Null unless every unit's values rise and then give way to padding, and some do.</summary>
    public static Series? Of(IReadOnlyList<Variable> variables, List<string> notes)
    {
        // Counts are full of zeros, so those are padding only where the name says that these are times.
        var zeroPads = Conventions.NamesSpikeTimes(variables[0].Name);
        foreach (var (length, units) in Readings(variables))
        {
            if (Lengths(length, units, zeroPads) is { } lengths && lengths.Distinct().Count() > 1)
            {
                notes.Add($"The inputs are read as the spike times of {units.Count} units, padded to one length.");
                var columns = units.Select((unit, at) =>
                    SeriesColumn.OfSpikes(unit.Name, Enumerable.Range(0, lengths[at]).Select(unit.At)));
                return new Series(0, [.. columns]) { SpikeSource = variables[0] };
            }
        }

        return null;
    }

    /// <summary>Whether the first rows of a table could be such times, whose padding comes later.</summary>
    public static bool MayBegin(IReadOnlyList<Variable> columns) =>
        Readings(columns).Any(reading => Lengths(reading.Length, reading.Columns, zeroPads: false) is not null);

    private static IEnumerable<Series> Readings(IReadOnlyList<Variable> variables)
    {
        if (variables is [NumericVariable { LongAxes.Length: 2, Count: > 0, Clock: null, Values.Value: var array } matrix])
        {
            foreach (var down in new[] { array.Rows >= array.Columns, array.Rows < array.Columns })
            {
                if ((down ? array.Columns : array.Rows) <= Limits.Labels)
                {
                    yield return Series.OfMatrix(matrix.Name, array, timeIsRows: down);
                }
            }
        }
        else if (variables.Count > 1 && variables.All(column => column is NumericVariable { Type: "number" }))
        {
            yield return new Series((int)variables[0].Count, [.. variables.Cast<NumericVariable>()
                .Select(column => new SeriesColumn(column.Name, spike => column.Values.Value[spike, 0]))]);
        }
    }

    private static List<int>? Lengths(int length, IReadOnlyList<SeriesColumn> units, bool zeroPads)
    {
        List<int> lengths = [];
        var (steps, rises) = (0L, 0L);
        foreach (var unit in units)
        {
            var end = length;
            while (end > 0 && unit.At(end - 1) is var last && (double.IsNaN(last) || (zeroPads && last == 0)))
            {
                end--;
            }

            for (var spike = 1; spike < end; spike++, steps++)
            {
                var step = unit.At(spike) - unit.At(spike - 1);
                if (!(step >= 0))
                {
                    return null;
                }

                rises += step > 0 ? 1 : 0;
            }

            lengths.Add(end);
        }

        return steps > 2 * units.Count && rises >= 0.9 * steps ? lengths : null;
    }
}
