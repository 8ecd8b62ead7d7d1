using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Layouts;

/// <summary>A table of spikes in which a unit is known by its electrode and its number, which restarts on each.</summary>
internal static class ElectrodeUnits
{
    /// <summary>The electrodes, units and times, if the file has all three and a unit's number alone would mix units.</summary>
    public static Variable[]? Evident(DataFile file, Variable[] table)
    {
        if (table.LastOrDefault(Conventions.NamesEventTimes) is not { } times || UnitsBeside(file, times, table) is not { } unit)
        {
            return null;
        }

        var shared = ElectrodesBeside(file, times).Select(electrode => (Electrode: electrode, Pairs: Pairs(electrode, unit)))
            .Where(found => found.Pairs.DistinctBy(pair => pair.Unit).Count() < found.Pairs.Count).ToList();

        // A dense probe gives each spike its nearest contact, so there one unit does lie on several.
        if (shared.Find(found => !IsContact(found.Electrode) || StartAlike(found.Pairs)).Electrode is { } restarting)
        {
            return [restarting, unit, times];
        }

        if (shared is [var (doubted, _), ..])
        {
            var warning = Remark.Warning(
                $"Some values of '{unit.Name}' occur with several of '{doubted.Name}', and only one of the two tells inputs " +
                $"apart. If each pair is a unit, give `Inputs: {doubted.Name},{unit.Name},{times.Name}` `Units: all`.");
            file.Notes.Remove(warning);
            file.Notes.Add(warning);
        }

        return null;
    }

    /// <summary>Gives each unit its electrode, where a table numbers its units throughout and has one for each.</summary>
    public static Series Located(Series series, DataFile file)
    {
        if (series is not { SpikeSource: { } times, ListsFiringUnitsOnly: true }
            || UnitsBeside(file, times, []) is not { } unit || ElectrodesBeside(file, times) is not [var electrode, ..]
            || Pairs(electrode, unit) is var pairs && pairs.DistinctBy(pair => pair.Unit).Count() < pairs.Count)
        {
            return series;
        }

        var (electrodes, units) = (SpikeOrigins.In(electrode)!, SpikeOrigins.In(unit)!);
        var sites = pairs.GroupBy(pair => pair.Electrode).OrderBy(site => site.Key)
            .SelectMany((site, place) => site.Select(pair => (Unit: units.Name("unit", pair.Unit), Place: place, site.Key)))
            .ToDictionary(site => site.Unit);
        return series.Map((column, _) => sites.TryGetValue(column.Name, out var site)
            ? column with { Electrode = site.Place, ElectrodeName = electrodes.Name("electrode", site.Key) }
            : column);
    }

    /// <summary>Null unless the variables are the electrodes, units and times of spikes, in any order.</summary>
    public static Series? Of(IReadOnlyList<Variable> variables, List<string> notes)
    {
        if (variables.Count != 3 || variables.Any(one => one.Count != variables[0].Count)
            || variables.FirstOrDefault(Conventions.NamesElectrodes) is not { } electrode
            || variables.FirstOrDefault(NamesUnits) is not { } unit
            || variables.FirstOrDefault(Conventions.NamesEventTimes) is not NumericVariable times
            || !SpikeSources.AreTable(unit, times)
            || SpikeOrigins.In(electrode) is not { } electrodes || SpikeOrigins.In(unit) is not { } units)
        {
            return null;
        }

        var values = times.Values.Value;
        var sites = Enumerable.Range(0, values.Rows).Where(spike => double.IsFinite(electrodes[spike]))
            .GroupBy(spike => electrodes[spike]).OrderBy(site => site.Key).ToList();

        // Many channels with a few units each are an array, which is decoded by channel, as a cell of unit slots is.
        var byChannel = Conventions.NamesUnitIds(electrode) && sites.Count >= units.Distinct().Count();
        List<SeriesColumn> columns = byChannel ? [.. sites.Select(Channel)] : [.. sites.SelectMany(UnitsOn)];
        notes.Add($"'{times.Name}' is read as a table of spike times whose '{unit.Name}' restarts on each '{electrode.Name}': " +
            $"{columns.Count} {(byChannel ? "channels. `Units: sorted` splits" : "units. `Units: channels` joins")} them.");
        return columns.Count == 0 ? null : new Series(0, columns) { SpikeSource = times, ListsFiringUnitsOnly = true };

        // The first slot is for spikes that were given to no unit, which a table does not mark.
        SeriesColumn Channel(IGrouping<double, int> site, int place) =>
            Spikes(electrodes.Name("unit", site.Key), site) with { Slots = [null, .. UnitsOn(site, place)] };

        IEnumerable<SeriesColumn> UnitsOn(IGrouping<double, int> site, int place)
        {
            var name = electrodes.Name("electrode", site.Key);
            return site.Where(spike => double.IsFinite(units[spike])).GroupBy(spike => units[spike]).OrderBy(own => own.Key)
                .Select(own => Spikes($"{name}_{units.Name("unit", own.Key)}", own) with
                {
                    Electrode = place,
                    ElectrodeName = name,
                });
        }

        SeriesColumn Spikes(string name, IEnumerable<int> rows) =>
            SeriesColumn.OfSpikes(name, rows.Select(row => values[row, 0]));
    }

    // One value for each spike is a row number.
    private static Variable? UnitsBeside(DataFile file, Variable times, Variable[] preferred) =>
        Beside(file, times).Where(NamesUnits).OrderByDescending(preferred.Contains)
            .FirstOrDefault(one => SpikeSources.AreTable(one, times) && Kinds(one) <= one.Count / 2);

    /// <summary>Tetrodes, within which spikes are sorted, and then the rest from the finest.</summary>
    private static List<Variable> ElectrodesBeside(DataFile file, Variable times) =>
    [
        .. Beside(file, times).Where(Conventions.NamesElectrodes)
            .OrderByDescending(one => Conventions.Word(one) is "tt" or "tetrode" or "ntrode").ThenByDescending(Kinds),
    ];

    private static IEnumerable<Variable> Beside(DataFile file, Variable times) =>
        file.Variables.Where(one => one.Count == times.Count && !one.IsDetail && one != times && IsReadable(one));

    private static int Kinds(Variable column) => SpikeOrigins.In(column)!.Distinct().Count();

    private static List<(double Electrode, double Unit)> Pairs(Variable electrodes, Variable units) =>
    [
        .. SpikeOrigins.In(electrodes)!.Keys.FirstColumn().Zip(SpikeOrigins.In(units)!.Keys.FirstColumn())
            .Where(pair => double.IsFinite(pair.First + pair.Second)).Distinct(),
    ];

    /// <summary>Whether most electrodes have one of the two lowest unit numbers; the lowest may be for unsorted spikes.</summary>
    private static bool StartAlike(List<(double Electrode, double Unit)> pairs)
    {
        double[] firsts = [.. pairs.GroupBy(pair => pair.Electrode, pair => pair.Unit).Select(numbers => numbers.Min())];
        var lowest = firsts.Min();
        return firsts.Count(first => first <= lowest + 1) * 2 > firsts.Length;
    }

    private static bool NamesUnits(Variable variable) =>
        Conventions.NamesUnitIds(variable) && !Conventions.NamesElectrodes(variable);

    private static bool IsContact(Variable electrode) =>
        Conventions.NamesUnitIds(electrode) || Conventions.Word(electrode) == "ch";

    private static bool IsReadable(Variable column) =>
        column is NumericVariable { LongAxes.Length: 1, Type: not "number and text" } or TextVariable { Shape: [_] };
}
