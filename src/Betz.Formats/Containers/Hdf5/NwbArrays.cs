using System.Globalization;
using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>NWB 2: a series becomes one variable with its own clock, and a table of units a cell of spike times.</summary>
internal sealed class NwbArrays
{
    private readonly HdfFile file;
    private readonly HdfArrays plain;
    private readonly NwbSeries series;

    public NwbArrays(HdfFile file, List<string> notes)
    {
        this.file = file;
        plain = new HdfArrays(file) { Convention = ListKnownGroup };
        series = new NwbSeries(file, plain, notes);
    }

    public static bool Recognises(HdfFile file) =>
        file.Root.Has("nwb_version") || file.Root["units"]?["spike_times_index"] is not null;

    public IEnumerable<Variable> List() => plain.List("", file.Root).Select(variable =>
        variable is NumericVariable { Clock: not null } or CellVariable { Units: not null }
            ? variable
            : variable with { IsDetail = true });

    /// <summary>Where each row of a ragged column lies: its index holds the ends.</summary>
    private static Range[] RowsOf(HdfNode index, long length)
    {
        var ends = index.ReadNumbers();
        Limits.Check(ends.Count, Limits.Columns, "units");
        return [.. Enumerable.Range(0, ends.Count).Select(row =>
        {
            var start = row == 0 ? 0 : ends[row - 1];
            Damage.Unless(start <= ends[row] && ends[row] <= length, $"'{index.Name}' does not rise, or points past its column");
            return (int)start..(int)ends[row];
        })];
    }

    private static string[]? Texts(HdfNode? column) =>
        column is { Type.IsText: true, Obstacle: null } ? column.ReadTexts() : null;

    private static Intervals[]? Observed(HdfNode table)
    {
        if (table["obs_intervals"] is not { Shape: [var count, 2] } column || table["obs_intervals_index"] is not { } index)
        {
            return null;
        }

        var edges = column.ReadNumbers();
        return [.. RowsOf(index, count).Select(row => new Intervals(
            Enumerable.Range(row.Start.Value, row.End.Value - row.Start.Value)
                .Select(at => (edges[2 * at], edges[(2 * at) + 1]))))];
    }

    /// <summary>Each unit's first row in the table of electrodes; -1 where it has none.</summary>
    private static int[]? Electrodes(HdfNode table)
    {
        if (table["electrodes"] is not { Type.IsNumber: true } column)
        {
            return null;
        }

        var rows = column.ReadNumbers();
        return table["electrodes_index"] is { } index
            ? [.. RowsOf(index, rows.Count).Select(row => row.Start.Equals(row.End) ? -1 : (int)rows[row.Start.Value])]
            : rows.ToIntegers();
    }

    private IEnumerable<Variable>? ListKnownGroup(string name, HdfNode group)
    {
        if (name == "specifications")
        {
            return [];
        }

        foreach (var link in group.Children.Where(child => child is { IsBrokenLink: true, Name: not ("data" or "timestamps") }))
        {
            series.WarnIfLikely(HdfArrays.Below(name, link.Name), $"it is a {link.Obstacle}");
        }

        if (group["spike_times"] is { Type.IsNumber: true } times && group["spike_times_index"] is { Type.IsNumber: true } index)
        {
            return [Spikes(HdfArrays.Below(name, times.Name), group, times, index), .. Others(times)];
        }

        if (group["data"] is { Obstacle: { } obstacle })
        {
            series.WarnIfLikely(name, $"its data cannot be read ({obstacle})");
        }

        if (group["data"] is not { Shape.Length: > 0 } data || series.Describe(name, group, data) is not { } values)
        {
            return NwbAxes.Join(name, group, plain.Members(name, group));
        }

        // Without a sound clock, the bare array can still be named and given a bin width.
        return [values, .. Others(NwbSeries.ClockFault(group) is null ? data : null)];

        IEnumerable<Variable> Others(HdfNode? taken) => group.Children.Where(child => child != taken && !child.IsGroup)
            .Select(child => plain.Describe(HdfArrays.Below(name, child.Name), child));
    }

    private Variable Spikes(string name, HdfNode table, HdfNode times, HdfNode index)
    {
        if ((times.Obstacle ?? index.Obstacle) is { } obstacle)
        {
            return new UnsupportedVariable(name, obstacle, index.Shape);
        }

        var cells = file.Later<IReadOnlyList<Variable>>(() =>
        {
            var all = times.ReadNumbers();
            return [.. RowsOf(index, all.Count).Select((row, unit) =>
                HdfArrays.Vector($"{name}{{{unit + 1}}}", times.Type!.Name, all.Slice(row)))];
        });
        return new CellVariable(name, "spike times", [int.CreateSaturating(index.Count)], cells)
        {
            Units = file.Later(() => DescribeUnits(table, cells.Value.Count)),
        };
    }

    private IReadOnlyList<UnitFacts> DescribeUnits(HdfNode table, int count)
    {
        var (observed, electrodes) = (Observed(table), Electrodes(table));
        var own = Texts(table["location"]) ?? Texts(table["brain_area"]) ?? Texts(table["area"]);
        var places = Texts(file.Root["general"]?["extracellular_ephys"]?["electrodes"]?["location"]);
        var ids = table["id"] is { Type.IsNumber: true, Obstacle: null } id && id.Count == count ? id.ReadNumbers() : null;
        return [.. Enumerable.Range(0, count).Select(unit =>
        {
            var electrode = electrodes?.Length == count && electrodes[unit] >= 0 ? electrodes[unit] : (int?)null;
            var area = own?.ElementAtOrDefault(unit) ?? places?.ElementAtOrDefault(electrode ?? -1);
            var seen = observed?.ElementAtOrDefault(unit);
            return new UnitFacts(area, electrode, seen is { Spans.Count: > 0 } ? seen : null)
            {
                Id = ids?[unit].ToString(CultureInfo.InvariantCulture),
            };
        })];
    }
}
