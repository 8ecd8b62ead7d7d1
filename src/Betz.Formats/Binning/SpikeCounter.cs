using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Timing;

namespace Betz.Formats.Binning;

/// <summary>Counts spike times in windows of seconds.</summary>
internal sealed class SpikeCounter
{
    private readonly IReadOnlyList<SeriesColumn> columns;
    private readonly double unit;

    public SpikeCounter(ChosenData data, SampleClock? clock, List<string> notes)
    {
        columns = data.Inputs.Columns;
        var source = data.Inputs.SpikeSource!;
        var firing = columns.Where(column => column.Spikes.Length > 0).ToList();
        if (firing.Count == 0)
        {
            throw new InvalidInputException(
                $"The chosen channels of '{source.Name}' hold no spikes. Choose other `Channels` or `Inputs`.");
        }

        var spikes = new SpikeTimeUnit(source, firing, notes);
        unit = spikes.Settle(data.Selection.SpikeUnit, clock?.Covered ?? SeriesColumn.ObservedByAll(columns));
        if (columns.Sum(column => column.LostSpikes) is > 0 and var lost)
        {
            notes.Add($"{lost} spikes have no finite time and are left out.");
        }

        (First, Last) = (spikes.First * unit, spikes.Last * unit);
        if (clock is not null && data.TargetClock is { } ticks
            && firing.Sum(column => (long)column.Spikes.Length) >= ClockCoverage.FewestSpikes)
        {
            ClockCoverage.OfSpikes(ticks, clock, First, Last, notes);
        }
    }

    public double First { get; }

    public double Last { get; }

    /// <summary>Counts from each window's start up to, and not including, its end. Neither may fall from bin to bin.</summary>
    public float[] Count(int bins, Func<int, (double Start, double End)> window)
    {
        var counts = new float[bins * columns.Count];
        double[][] spikes = [.. columns.Select(column => column.Spikes)];
        var (before, upTo) = (new int[spikes.Length], new int[spikes.Length]);
        for (var bin = 0; bin < bins; bin++)
        {
            var (start, end) = window(bin);
            for (var channel = 0; channel < spikes.Length; channel++)
            {
                counts[(bin * spikes.Length) + channel] =
                    Advance(spikes[channel], ref upTo[channel], end) - Advance(spikes[channel], ref before[channel], start);
            }
        }

        return counts;
    }

    private int Advance(double[] spikes, ref int next, double time)
    {
        while (next < spikes.Length && spikes[next] * unit < time)
        {
            next++;
        }

        return next;
    }
}
