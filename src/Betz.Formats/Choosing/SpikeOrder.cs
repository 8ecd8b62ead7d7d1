using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Warns of spike times that start again, which sorting would pile up in the first trial.</summary>
internal static class SpikeOrder
{
    public static void Check(Series inputs, Variable source, List<string> notes)
    {
        if (!inputs.IsSpikeTimes)
        {
            if (Conventions.NamesSpikeTimes(source.Name) && !inputs.Columns.All(column => column.HoldsCounts(inputs.Length)))
            {
                notes.Add(Remark.Warning(
                    $"'{source.Name}' is named like spike times, but its values do not keep rising, so they are read as bins. " +
                    "If they restart in each trial, add each trial's start time."));
            }

            return;
        }

        // A channel lists its slots one after another, so only a slot's own order tells.
        var units = inputs.Columns.SelectMany(column => column.Slots.Count > 0 ? column.Slots.OfType<SeriesColumn>() : [column]);
        var restarting = units.Where(unit => unit.Restarts > 0).ToList();
        if (restarting.Count > 0)
        {
            notes.Add(Remark.Warning(
                $"The spike times in '{source.Name}' run backwards {restarting.Sum(unit => unit.Restarts)} times, in " +
                $"{restarting.Count} units, and are sorted. If they restart in each trial, the bins are wrong: add each " +
                "trial's start time and save them again."));
        }
    }
}
