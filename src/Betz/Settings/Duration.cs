using System.Globalization;

namespace Betz.Settings;

/// <summary>Durations as users type them: a number and its unit.</summary>
internal static class Duration
{
    // Longer names first, since "ms" and "us" also end in "s".
    private static readonly (string Name, double Seconds)[] Units =
        [("min", 60), ("ms", 1e-3), ("us", 1e-6), ("µs", 1e-6), ("s", 1), ("h", 3600)];

    /// <summary>Clocks in files jitter, so widths that were measured from them agree only roughly.</summary>
    public static bool Differ(double seconds, double reference) => Math.Abs((seconds / reference) - 1) > 0.01;

    /// <summary>Reads a duration such as <c>64ms</c>; <paramref name="what"/> names it in the error.</summary>
    public static TimeSpan Parse(string text, string what)
    {
        var trimmed = text.Trim();
        var (name, unitSeconds) = Array.Find(Units, unit => trimmed.EndsWith(unit.Name, StringComparison.OrdinalIgnoreCase));
        if (name is not null
            && double.TryParse(trimmed[..^name.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && Math.Abs(count * unitSeconds) < 1e10)
        {
            return FromSeconds(count * unitSeconds);
        }

        return trimmed == "0" ? TimeSpan.Zero : throw new InvalidInputException(
            $"{what} is '{text}', which is not a duration. Give a number and its unit (us, ms, s, min or h), such as 64ms.");
    }

    /// <summary>Rounds to the nearest tick, where <see cref="TimeSpan.FromSeconds(double)"/> would cut 64 ms short.</summary>
    public static TimeSpan FromSeconds(double seconds) => new((long)Math.Round(seconds * TimeSpan.TicksPerSecond));

    public static string Format(TimeSpan duration) => Math.Abs(duration.TotalSeconds) < 1
        ? string.Create(CultureInfo.InvariantCulture, $"{duration.TotalMilliseconds}ms")
        : string.Create(CultureInfo.InvariantCulture, $"{duration.TotalSeconds}s");

    public static string Format(double seconds) => Format(FromSeconds(seconds));
}
