using System.Globalization;
using Betz.Formats.Variables;

namespace Betz.Formats;

/// <summary>Settles the unit of spike times, and counts them in windows.</summary>
internal sealed class SpikeCounter
{
    /// <summary>Fewer spikes a second than this, over all channels and for hours, suggests a finer unit than seconds.</summary>
    private const double SuspectRate = 0.05;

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
                $"The chosen channels of '{source.Name}' hold no spikes. Choose other --channels or --inputs.");
        }

        var (first, last) = (firing.Min(column => column.Spikes[0]), firing.Max(column => column.Spikes[^1]));
        var reference = clock?.Covered ?? SeriesColumn.ObservedByAll(columns);
        var stated = data.Selection.SpikeUnit is { } text ? ParseUnit(text) : Conventions.SecondsPerUnit(source);
        unit = stated ?? 1;
        if (reference is { Spans: [var opening, ..] and [.., var closing] })
        {
            var total = firing.Sum(column => (double)column.Spikes.Length);
            double Share(double scale) =>
                firing.Sum(c => c.Spikes.Count(t => t * scale >= opening.Start && t * scale <= closing.End)) / total;

            // Read as milliseconds, a long session would also fit a short stretch of behaviour; it would not fill it.
            if (stated is null && Share(1) < 0.01 && Share(1e-3) > 0.5
                && (last - first) * 1e-3 > 0.5 * (closing.End - opening.Start))
            {
                unit = 1e-3;
                notes.Add(
                    $"Suspicious time unit: '{source.Name}' fits the file's other times only in milliseconds, and is read so. " +
                    "Give --spike-unit to say otherwise.");
            }
            else if (Share(unit) is < 0.5 and var share)
            {
                var mismatch = $"{share:P0} of the spikes ({first * unit:G6} to {last * unit:G6} s) lie within the session " +
                    $"({opening.Start:G6} to {closing.End:G6} s). If they are not in seconds, give --spike-unit, " +
                    "such as ms or 30000Hz.";
                notes.Add(share > 0 && (last - first) * unit < 200 * (closing.End - opening.Start)
                    || (share > 0 && stated is not null)
                    ? $"Suspicious time unit: only {mismatch}"
                    : throw new InvalidInputException($"Only {mismatch}"));
            }
        }
        else if (stated is null && last - first > 3 * 3600 && firing.Average(c => c.Spikes.Length) / (last - first) < SuspectRate)
        {
            notes.Add(
                $"Suspicious time unit: in seconds, '{source.Name}' lasts {(last - first) / 3600:N1} hours and hardly fires. " +
                "If it is in milliseconds, give --spike-unit ms.");
        }

        if (columns.Sum(column => column.LostSpikes) is > 0 and var lost)
        {
            notes.Add($"{lost} spikes have no finite time and are left out.");
        }

        (First, Last) = (first * unit, last * unit);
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

    private static double ParseUnit(string text) => text.ToLowerInvariant() switch
    {
        "s" => 1,
        "ms" => 1e-3,
        "us" => 1e-6,
        [.. var rate, 'h', 'z'] when double.TryParse(rate, CultureInfo.InvariantCulture, out var hertz)
            && hertz is > 0 and < 1e12 => 1 / hertz,
        _ => throw new InvalidInputException(
            $"--spike-unit is '{text}'. Give s, ms, us, or the rate of sample numbers, such as 30000Hz."),
    };

    private int Advance(double[] spikes, ref int next, double time)
    {
        while (next < spikes.Length && spikes[next] * unit < time)
        {
            next++;
        }

        return next;
    }
}
