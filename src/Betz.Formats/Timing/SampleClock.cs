using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Timing;

/// <summary>The clock of behaviour that was sampled apart from the inputs. It may jitter, and skip a sample.</summary>
/// <param name="Times">Rising, in seconds.</param>
/// <param name="Kept">Each time's sample in the file; null when none was left out.</param>
/// <param name="Step">The usual time from one sample to the next.</param>
/// <param name="Runs">The stretches with no gap in them.</param>
internal sealed record SampleClock(double[] Times, int[]? Kept, double Step, IReadOnlyList<BinRange> Runs)
{
    public const double GapSteps = 2.5;

    /// <summary>A sample stands for the step that follows it.</summary>
    public Intervals Covered => new(Runs.Select(run => (Times[run.Start], Times[run.End - 1] + Step)));

    public static SampleClock Of(NumericVariable clock, List<string> notes)
    {
        var ticks = clock.Values.Value;
        var (kept, repeats) = (new List<int>(ticks.Rows), 0);
        foreach (var sample in Enumerable.Range(0, ticks.Rows).Where(sample => double.IsFinite(ticks[sample, 0])))
        {
            if (kept.Count == 0 || ticks[sample, 0] > ticks[kept[^1], 0])
            {
                kept.Add(sample);
            }
            else
            {
                repeats++;
            }
        }

        if (kept.Count < 2 || repeats > 1 + (kept.Count / 20))
        {
            throw new InvalidInputException(
                $"'{clock.Name}' does not keep rising, so the targets cannot be lined up with the inputs. " +
                "Save both on one clock that runs through the whole session.");
        }

        double[] steps = [.. kept.Zip(kept.Skip(1), (before, after) => ticks[after, 0] - ticks[before, 0])];
        Array.Sort(steps);
        var tick = steps[(steps.Length - 1) / 2];
        var unit = Conventions.SecondsPerUnit(clock) ?? (tick < 1 - Conventions.StepTolerance ? 1 : 1e-3);
        double[] times = [.. kept.Select(sample => ticks[sample, 0] * unit)];
        var step = tick * unit;
        if (step is not (> 1e-7 and < 1e6))
        {
            throw new InvalidInputException($"'{clock.Name}' steps by {tick:G6}, which is no sampling step. Save it in seconds.");
        }

        var runs = Timeline.RunsOf(times, gap => gap < GapSteps * step);
        if (runs.Count > 1)
        {
            notes.Add($"'{clock.Name}' is the targets' clock: a sample every {Duration.Format(step)}, " +
                $"with {runs.Count - 1} gaps.");
        }

        if (Conventions.SecondsPerUnit(clock) is null && unit != 1)
        {
            notes.Add($"'{clock.Name}' steps by {tick:G6} and names no unit; it is taken to be in milliseconds.");
        }

        if (kept.Count < ticks.Rows)
        {
            notes.Add($"{ticks.Rows - kept.Count} samples are left out because their time is missing or does not rise.");
        }

        return new SampleClock(times, kept.Count < ticks.Rows ? [.. kept] : null, step, runs);
    }

    /// <summary>The first sample at or after a time.</summary>
    public int From(double time) => Array.BinarySearch(Times, time - Intervals.Slack) is var at && at < 0 ? ~at : at;
}
