using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Timing;

/// <summary>When a file's samples were taken.</summary>
/// <param name="Step">Seconds from one sample to the next.</param>
/// <param name="Times">Each sample's time in seconds; null when the file has no clock.</param>
/// <param name="Runs">The stretches with no gap in them.</param>
internal sealed record Timeline(double Step, double[]? Times, IReadOnlyList<BinRange> Runs)
{
    /// <summary>Whether nothing gave the step, so that it only stands for one row.</summary>
    public bool IsAssumed { get; init; }

    public static Timeline Of(ChosenData data, List<string> notes)
    {
        var wanted = data.Selection.Bin?.TotalSeconds;
        var stated = StatedWidth(data.File, wanted, notes);
        if (data.Clock is { } clock)
        {
            var values = clock.Count == data.Inputs.Length ? clock.Values.Value : throw new InvalidInputException(
                $"The inputs have {data.Inputs.Length} samples but their clock '{clock.Name}' has {clock.Count}. " +
                "Save one time per sample.");
            double[] ticks = [.. values.FirstColumn()];
            var tick = ClockSteps.Typical(ticks);
            if (tick > 0 && UnitOf(clock, tick, stated ?? wanted, notes) is { } unit)
            {
                var runs = RunsOf(ticks, gap => ClockSteps.Follows(gap, tick));

                // Windows may overlap, and then the clock's step is the bin's, whatever width the file states.
                var step = stated is { } exact && Math.Abs((tick * unit / exact) - 1) < 0.05 ? exact : Tidy(tick * unit);
                if (runs.Count > 1)
                {
                    notes.Add($"'{clock.Name}' is the clock: a sample every {Duration.Format(step)}, " +
                        $"with {runs.Count - 1} gaps or jumps.");
                }

                if (clock.IsInSeconds && tick == 1 && ticks[0] is 0 or 1)
                {
                    notes.Add(Remark.Warning(
                        $"'{clock.Name}' steps by exactly 1 s. If it holds frame numbers, divide them by the frame rate."));
                }

                return new Timeline(step, [.. ticks.Select(time => time * unit)], runs);
            }

            notes.Add($"'{clock.Name}' is not used as a clock: it only counts the samples, or does not rise steadily.");
        }

        if (stated is null && wanted is { } declared && !data.Selection.IsBinAssumed)
        {
            notes.Add($"The file gives no bin width; its bins are taken to be {Duration.Format(declared)}.");
        }

        var isTableOrConverted = data.File.IsTable || data.File.Find(ConvertedLayout.InputNames) is not null;
        if (stated is null && wanted is null && isTableOrConverted && HoldsMeasurements(data.Inputs))
        {
            notes.Add(Remark.Warning(
                "The table has no clock and its inputs are not counts, so each row is one step of 1s. Give the true " +
                "width with `Bin`, above all for firing rates: decoders set their filters and history in seconds."));
            return new Timeline(1, null, [new BinRange(0, data.Inputs.Length)]) { IsAssumed = true };
        }

        var width = stated ?? wanted ?? throw new InvalidInputException(
            $"'{data.File.Path}' does not say how wide its bins are. Give `Bin`, such as `Bin: 50ms`.");
        return new Timeline(width, null, data.File.Runs(data.Inputs.Length));
    }

    // Spike counts mean little without their bin width, but a sensor log can be learned row by row.
    private static bool HoldsMeasurements(Series inputs) => inputs.Columns.Any(column => Enumerable.Range(0, inputs.Length)
        .Select(column.At).Any(value => double.IsFinite(value) && !double.IsInteger(value)));

    private static double? StatedWidth(DataFile file, double? wanted, List<string> notes)
    {
        var variable = file.Variables.OfType<NumericVariable>().FirstOrDefault(candidate => Conventions.IsBinWidth(candidate)
            && (file.IsTable ? Conventions.Word(candidate) == "binseconds" : candidate.Count == 1));
        if (variable is null)
        {
            return null;
        }

        var value = variable.Values.Value[0, 0];
        if (value is not (>= 1e-6 and < 1e9))
        {
            throw new InvalidInputException($"'{variable.Name}' is {value}, which is no bin width. Correct or remove it.");
        }

        return UnitOf(variable, value, wanted, notes) is { } unit ? Tidy(value * unit) : null;
    }

    /// <summary>Seconds per unit; null for a mere counter. With no unit named, a step of 1 or more is suspect.</summary>
    private static double? UnitOf(Variable variable, double step, double? binSeconds, List<string> notes)
    {
        if (Conventions.SecondsPerUnit(variable) is { } named)
        {
            return named;
        }

        if (step < 1 - Conventions.StepTolerance || binSeconds >= step * (1 - Conventions.StepTolerance))
        {
            return 1;
        }

        if (binSeconds is null)
        {
            throw new InvalidInputException(
                $"'{variable.Name}' gives a step of {step:G6} and no unit: seconds, milliseconds or samples. " +
                "Give `Bin`, such as `Bin: 50ms`.");
        }

        if (step == 1 && Conventions.IsClock(variable))
        {
            return null;
        }

        notes.Add($"'{variable.Name}' is taken to be in milliseconds.");
        return 1e-3;
    }

    public static List<BinRange> RunsOf(double[] times, Func<double, bool> follows)
    {
        int[] starts = [.. Enumerable.Range(0, times.Length).Where(at => at == 0 || !follows(times[at] - times[at - 1]))];
        return [.. BinRange.StartingAt(starts, times.Length)];
    }

    /// <summary>Removes the error of a float or a jittery clock, so that 0.0500003 s is 50 ms.</summary>
    private static double Tidy(double seconds) =>
        Math.Abs(Math.Round(seconds, 4) - seconds) < seconds * Conventions.StepTolerance / 4 ? Math.Round(seconds, 4) : seconds;
}
