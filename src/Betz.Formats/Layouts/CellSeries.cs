using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Reads a cell of channels x unit slots, whose vectors are counts or spike times.</summary>
internal static class CellSeries
{
    /// <summary>More unit slots than any sorter gives a channel: a cell this wide has its channels across.</summary>
    private const int MostSlots = 16;

    public static Series Of(CellVariable cell, List<string> notes)
    {
        if (CellTable.Of(cell) is { } table)
        {
            return table.Label(Of(table.Vectors, notes));
        }

        var entries = cell.Cells.Value;
        if (entries.FirstOrDefault(entry => entry.Count > 0 && entry is not NumericVariable { LongAxes.Length: < 2 }) is { } odd)
        {
            throw new InvalidInputException(
                $"'{cell.Name}' must hold one vector per channel or unit, but '{odd.Name}' is {odd.ShapeText} {odd.Type}. " +
                "Choose another variable, or one entry by that name.");
        }

        var areTimes = cell.Units is not null || SpikeSources.AreTimes(cell.Name, [.. entries.OfType<NumericVariable>()]);
        var length = areTimes ? 0 : CommonLength(cell);
        var rows = cell.LongAxes.FirstOrDefault(1);
        var columns = entries.Count / rows;
        var across = columns > Math.Max(rows, MostSlots);
        var (channels, slots) = across ? (columns, rows) : (rows, columns);
        notes.Add(
            $"'{cell.Name}' ({cell.ShapeText} cell) is read as {(areTimes ? "the spike times of " : "")}{channels} channels" +
            (slots > 1 ? $", each the sum of {slots} unit slots." : "."));
        return new Series(length, [.. Enumerable.Range(0, channels).Select(Channel)]) { SpikeSource = areTimes ? cell : null };

        SeriesColumn Channel(int channel)
        {
            var name = $"{cell.Name}_{channel + 1}";
            SeriesColumn?[] units = [.. Enumerable.Range(0, slots).Select(slot =>
                Unit($"{name}_{slot + 1}", entries[across ? slot + (channel * rows) : channel + (slot * rows)], areTimes))];
            var facts = cell.Units?.Value[channel];
            return Sum(name, [.. units.OfType<SeriesColumn>()], areTimes) with
            {
                Slots = units,
                Id = facts?.Id,
                Area = facts?.Area,
                Electrode = facts?.Electrode,
                Observed = facts?.Observed,
            };
        }
    }

    private static int CommonLength(CellVariable cell) =>
        cell.Cells.Value.Select(entry => entry.Count).Where(count => count > 0).Distinct().ToList() is [var length and > 1]
            ? (int)length
            : throw new InvalidInputException(
                $"The entries of '{cell.Name}' are neither vectors of one length, as counts are, nor rising, " +
                "as spike times are. Join trials in time, or sort the spike times, and save it again.");

    private static SeriesColumn? Unit(string name, Variable entry, bool areTimes) =>
        entry is not NumericVariable { Count: > 0, Values.Value: var values } ? null
        : areTimes ? SeriesColumn.OfSpikes(name, values.FirstColumn())
        : new SeriesColumn(name, sample => values[sample, 0]);

    private static SeriesColumn Sum(string name, SeriesColumn[] units, bool areTimes)
    {
        return units is [var only] ? only with { Name = name }
            : areTimes ? SeriesColumn.OfSpikes(name, units.SelectMany(SpikesAndLost))
            : new SeriesColumn(name, SumAt);

        static IEnumerable<double> SpikesAndLost(SeriesColumn unit) =>
            unit.Spikes.Concat(Enumerable.Repeat(double.NaN, unit.LostSpikes));

        double SumAt(int sample)
        {
            var sum = 0.0;
            foreach (var unit in units)
            {
                sum += unit.At(sample);
            }

            return sum;
        }
    }
}
