using System.Globalization;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Timing;

/// <summary>Settles the unit of spike times, by holding those of the columns that fire against the file's other times.</summary>
internal sealed class SpikeTimeUnit(Variable source, IReadOnlyList<SeriesColumn> firing, List<string> notes)
{
    /// <summary>Fewer spikes a second than this, over all channels and for hours, suggests a finer unit than seconds.</summary>
    private const double SuspectRate = 0.05;

    /// <summary>The first spike, in the file's unit.</summary>
    public double First { get; } = firing.Min(column => column.Spikes[0]);

    public double Last { get; } = firing.Max(column => column.Spikes[^1]);

    private double Span => Last - First;

    /// <summary>Seconds per unit, given <c>SpikeUnit</c> and the time of the session, where either is known.</summary>
    public double Settle(string? given, Intervals? session)
    {
        var stated = given is null ? Conventions.SecondsPerUnit(source) : Parse(given);
        if (session is { Spans: [var opening, ..] and [.., var closing] })
        {
            return Fit(stated, opening.Start, closing.End);
        }

        if (stated is null && Span > 3 * 3600 && firing.Average(column => column.Spikes.Length) / Span < SuspectRate)
        {
            notes.Add(Remark.Warning(
                $"Suspicious time unit: in seconds, '{source.Name}' lasts {Span / 3600:N1} hours and hardly fires. " +
                "If it is in milliseconds, give `SpikeUnit: ms`."));
        }

        return stated ?? 1;
    }

    private static double Parse(string text) => text.ToLowerInvariant() switch
    {
        "s" => 1,
        "ms" => 1e-3,
        "us" => 1e-6,
        [.. var rate, 'h', 'z'] when double.TryParse(rate, CultureInfo.InvariantCulture, out var hertz)
            && hertz is > 0 and < 1e12 => 1 / hertz,
        _ => throw new InvalidInputException(
            $"`SpikeUnit` is '{text}'. Give s, ms, us, or the rate of sample numbers, such as 30000Hz."),
    };

    private double Fit(double? stated, double start, double end)
    {
        // Read as milliseconds, a long session would also fit a short stretch of behaviour; it would not fill it.
        if (stated is null && ShareWithin(1) < 0.01 && ShareWithin(1e-3) > 0.5 && Span * 1e-3 > 0.5 * (end - start))
        {
            notes.Add(Remark.Warning(
                $"Suspicious time unit: '{source.Name}' fits the file's other times only in milliseconds, and is read so. " +
                "Give `SpikeUnit` to say otherwise."));
            return 1e-3;
        }

        var unit = stated ?? 1;
        if (ShareWithin(unit) is < 0.5 and var share)
        {
            var mismatch = $"{share:P0} of the spikes ({First * unit:G6} to {Last * unit:G6} s) lie within the session " +
                $"({start:G6} to {end:G6} s). If they are not in seconds, give `SpikeUnit`, such as ms or 30000Hz. " +
                "If the targets' clock holds frame numbers, save it in seconds.";
            var plausible = share > 0 && (stated is not null || Span * unit < 200 * (end - start));
            notes.Add(plausible
                ? Remark.Warning($"Suspicious time unit: only {mismatch}")
                : throw new InvalidInputException($"Only {mismatch}"));
        }

        return unit;

        double ShareWithin(double scale) =>
            firing.Sum(column => column.Spikes.Count(time => time * scale >= start && time * scale <= end))
            / firing.Sum(column => (double)column.Spikes.Length);
    }
}
