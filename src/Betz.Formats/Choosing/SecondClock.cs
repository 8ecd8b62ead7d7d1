using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Holds the targets' clock against the inputs' where both have as many samples, which proves nothing.</summary>
internal static class SecondClock
{
    /// <summary>In steps. One clock may mark a bin's start and the other its middle.</summary>
    private const double Tolerance = 0.75;

    /// <summary>Whether samples must be paired by their times, and not row by row.</summary>
    public static bool RunsApart(NumericVariable targets, NumericVariable inputs, TimeSpan? bin, List<string> notes)
    {
        if (ReferenceEquals(targets, inputs) || targets.Count != inputs.Count || targets.Count < 2)
        {
            return false;
        }

        double[] ownTicks = [.. targets.Values.Value.FirstColumn()];
        double[] inputTicks = [.. inputs.Values.Value.FirstColumn()];
        var own = InSeconds(targets, ownTicks, bin);
        var theirs = InSeconds(inputs, inputTicks, bin);
        if (own is null || theirs is null)
        {
            var countAlike = own is null && theirs is null && Math.Abs(ownTicks[0] - inputTicks[0]) > 1;
            if (countAlike)
            {
                notes.Add(PairedByRow(targets, $"{ownTicks[0]:G10}", $"{inputTicks[0]:G10}"));
            }

            return false;
        }

        var limit = Tolerance * ClockSteps.Typical(theirs);
        var astray = own.Zip(theirs).Count(pair => Math.Abs(pair.First - pair.Second) > limit);
        if (astray <= own.Length / 20)
        {
            return false;
        }

        var shared = Math.Min(own[^1], theirs[^1]) - Math.Max(own[0], theirs[0]);
        var canLineUp = shared > 0 && KeepsRising(own) && KeepsRising(theirs);
        notes.Add(canLineUp
            ? $"The targets run from {own[0]:G10} to {own[^1]:G10} s and the inputs from {theirs[0]:G10} to " +
                $"{theirs[^1]:G10} s; they are paired by time."
            : PairedByRow(targets, $"{own[0]:G10} s", $"{theirs[0]:G10} s"));
        return canLineUp;
    }

    /// <summary>Null for a clock that only counts, or whose unit is open.</summary>
    private static double[]? InSeconds(NumericVariable clock, double[] ticks, TimeSpan? bin)
    {
        var step = ClockSteps.Typical(ticks);
        var unit = Conventions.SecondsPerUnit(clock) ?? step switch
        {
            < 1 - Conventions.StepTolerance => 1,
            > 1 + Conventions.StepTolerance when !(bin?.TotalSeconds >= step * (1 - Conventions.StepTolerance)) => 1e-3,
            _ => (double?)null,
        };
        return step > 0 && unit is { } seconds ? Array.ConvertAll(ticks, tick => tick * seconds) : null;
    }

    private static bool KeepsRising(double[] times) => !times.Zip(times.Skip(1)).Any(pair => pair.Second < pair.First);

    private static string PairedByRow(NumericVariable clock, string start, string inputStart) => Remark.Warning(
        $"The targets' clock '{clock.Name}' starts at {start} and the inputs' at {inputStart}. They cannot be lined up, " +
        "so rows are paired in order. If that is wrong, save both on one clock in seconds.");
}
