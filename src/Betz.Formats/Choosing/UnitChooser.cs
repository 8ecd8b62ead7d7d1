using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>
/// Narrows channels to an area, splits them into sorted units or joins those, and lines units up with a model's.
/// </summary>
internal static class UnitChooser
{
    /// <summary>Applies the selection's choices, or else the model's.</summary>
    public static (Series Inputs, DataSelection Selection) Choose(
        DataFile file, Series listed, DataSelection selection, DataSelection? remembered, List<string> notes)
    {
        var sameSource = remembered?.Inputs == selection.Inputs;

        // A file that names no areas may have been cut down to the model's already; the channel count will tell.
        var namesAreas = listed.Columns.Any(column => column.Area is not null);
        var area = selection.Area ?? (sameSource || namesAreas ? remembered?.Area : null);
        var units = selection.Units?.ToLowerInvariant() ?? remembered?.Units;
        var inputs = area is null ? listed : InArea(listed, area, file, notes);
        inputs = units is null ? inputs : AsUnits(inputs, units, file, notes);
        inputs = inputs.ListsFiringUnitsOnly && remembered?.UnitNames is { } names ? InModelOrder(inputs, names, notes) : inputs;
        return (inputs, selection with
        {
            Area = area,
            Units = units,
            RigChannels = RigChannels.Of(inputs, listed),
            SpikeUnit = SpikeUnit(listed, selection.SpikeUnit, sameSource ? remembered?.SpikeUnit : null),
            UnitNames = inputs.ListsFiringUnitsOnly ? string.Join(',', inputs.Names) : null,
        });
    }

    /// <summary>A file's own sampling rate comes before a model's.</summary>
    private static string? SpikeUnit(Series inputs, string? given, string? recalled) => given ?? inputs.SpikeSource switch
    {
        NumericVariable { Spikes.SampleRate: not null } => null,
        NumericVariable { Spikes.CountsSamples: true } source => recalled ?? throw new InvalidInputException(
            $"'{source.Name}' counts samples, and nothing gives their rate. Give it as in `SpikeUnit: 30000Hz`."),
        _ => recalled,
    };

    private static Series InArea(Series series, string areas, DataFile file, List<string> notes)
    {
        var wanted = NameList.Split(areas);
        string[] known = [.. series.Columns.Select(column => column.Area).OfType<string>().Distinct()];
        List<SeriesColumn> kept = [.. series.Columns.Where(column => wanted.Any(area => IsIn(column, area)))];
        if (wanted.DefaultIfEmpty("").FirstOrDefault(area => !kept.Exists(column => IsIn(column, area))) is { } absent)
        {
            throw new InvalidInputException(known.Length > 0
                ? $"No chosen channel of '{file.Path}' lies in '{absent}'. Give `Area` one of: {string.Join(", ", known)}."
                : $"'{file.Path}' does not say where its channels lie. Choose those of {absent} with `Channels`.");
        }

        notes.Add($"{kept.Count} of {series.Columns.Count} channels lie in {areas}.");
        return series with { Columns = kept };
    }

    /// <summary>Takes areas from a list of channel names such as <c>M1 001</c>, where the file has one that fits.</summary>
    public static Series WithAreas(Series series, DataFile file)
    {
        var names = file.Variables
            .Where(variable => Conventions.NamesChannels(variable) && variable.Shape.Contains(series.Columns.Count))
            .Select(Texts)
            .FirstOrDefault(list => list.Length == series.Columns.Count);
        return names is null ? series : series.Map((column, at) => column with { Area = column.Area ?? FirstWord(names[at]) });
    }

    public static string[] Texts(Variable variable) => variable switch
    {
        CellVariable cell => [.. cell.Cells.Value.Select(entry => (entry as TextVariable)?.Text.Value ?? "")],
        TextVariable text => text.Text.Value.Split('\n'),
        _ => [],
    };

    private static Series AsUnits(Series series, string units, DataFile file, List<string> notes)
    {
        series = units == "channels" ? ElectrodeUnits.Located(series, file) : series;
        var hasSlots = series.Columns.Any(column => column.Slots.Count > 1);
        switch (units)
        {
            case "channels" when series.Columns.All(column => column.Electrode is not null):
                return series with { Columns = [.. series.Columns.GroupBy(c => c.Electrode).OrderBy(g => g.Key).Select(Join)] };
            case "channels" when !hasSlots && series.IsSpikeTimes:
                notes.Add($"'{file.Path}' does not say which units share an electrode, so each stays a channel.");
                return series;
            case "sorted" or "all" when hasSlots:
                // The first slot holds the threshold crossings that were given to no unit.
                List<SeriesColumn> kept =
                    [.. series.Columns.SelectMany(c => c.Slots.Skip(units == "sorted" ? 1 : 0)).OfType<SeriesColumn>()];
                var unsorted = $", {(units == "sorted" ? "without" : "with")} each channel's unsorted first slot";
                notes.Add($"The inputs are {kept.Count} units{(series.ListsFiringUnitsOnly ? "" : unsorted)}.");
                return kept.Count > 0
                    ? series with { Columns = kept, ListsFiringUnitsOnly = true }
                    : throw new InvalidInputException($"'{file.Path}' has no sorted units. Give `Units: channels`.");
            case "channels" or "sorted" or "all":
                return series;
            default:
                throw new InvalidInputException($"`Units` is '{units}'. Give channels, sorted or all.");
        }
    }

    /// <summary>A unit that did not fire is absent from its file, and must not shift the others into its place.</summary>
    private static Series InModelOrder(Series series, string recalled, List<string> notes)
    {
        var (names, present) = (NameList.Split(recalled), series.Columns.DistinctBy(c => c.Name).ToDictionary(c => c.Name));
        var shared = names.Count(present.ContainsKey);
        if (shared == 0)
        {
            notes.Add(Remark.Warning(UnitIds.NoneShared));
            return series;
        }

        if (shared < names.Length || shared < present.Count)
        {
            notes.Add(Remark.Warning(UnitIds.Differences([.. names.Except(present.Keys)], [.. present.Keys.Except(names)])));
        }

        return series with
        {
            Columns = [.. names.Select(name => present.GetValueOrDefault(name) ?? SeriesColumn.OfSpikes(name, []))],
        };
    }

    private static bool IsIn(SeriesColumn column, string area) =>
        area.Equals(column.Area ?? FirstWord(column.Name), StringComparison.OrdinalIgnoreCase);

    private static string FirstWord(string name) => name.Trim().Split(' ', '_', '-')[0];

    private static SeriesColumn Join(IGrouping<int?, SeriesColumn> units) =>
        SeriesColumn.OfSpikes(units.First().ElectrodeName ?? $"electrode_{units.Key + 1}", units.SelectMany(u => u.Spikes)) with
        {
            Id = $"electrode_{units.Key + 1}",
            Number = units.Count() == 1 ? units.First().Number : null,
            Area = units.First().Area,
            Observed = SeriesColumn.ObservedByAll(units),
        };
}
