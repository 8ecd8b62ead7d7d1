namespace Betz.Recordings;

/// <summary>What is done to one column of movement before it is binned.</summary>
/// <param name="Smoothing">The filter, if any.</param>
/// <param name="Differentiates">Whether a position becomes a velocity, in its units per second.</param>
internal sealed record Kinematics(Butterworth? Smoothing, bool Differentiates)
{
    /// <summary>Works in place, on each stretch between missing values by itself.</summary>
    public void Apply(Span<double> values, ReadOnlySpan<double> times)
    {
        for (int start = 0, end; start < values.Length; start = end + 1)
        {
            end = start;
            while (end < values.Length && double.IsFinite(values[end]))
            {
                end++;
            }

            if (end > start)
            {
                Smoothing?.SmoothWithoutDelay(values[start..end]);
                if (Differentiates)
                {
                    Differentiate(values[start..end], times[start..end]);
                }
            }
        }
    }

    /// <summary>Central differences, one-sided at the ends. A lone sample has no slope, and becomes NaN.</summary>
    private static void Differentiate(Span<double> values, ReadOnlySpan<double> times)
    {
        var previous = values[0];
        for (var i = 0; i < values.Length; i++)
        {
            var (before, after) = (Math.Max(i - 1, 0), Math.Min(i + 1, values.Length - 1));
            (previous, values[i]) = (values[i], (values[after] - previous) / (times[after] - times[before]));
        }
    }
}
