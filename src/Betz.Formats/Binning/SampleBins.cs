using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Timing;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;
using Betz.Signals;

namespace Betz.Formats.Binning;

/// <summary>Bins inputs that are already counts or samples. No window and no lag reaches across a gap in the clock.</summary>
internal static class SampleBins
{
    /// <summary>A binner holds a whole window, so for a very long one the columns take turns.</summary>
    private const int MostHeldValues = 1 << 20;

    public static Bins Of(ChosenData data, List<string> notes)
    {
        var selection = data.Selection;
        var timeline = Timeline.Of(data, notes);
        var width = selection.Bin?.TotalSeconds ?? timeline.Step;
        if (selection.IsBinAssumed && Math.Abs((timeline.Step / width) - 1) > Conventions.StepTolerance)
        {
            throw Bins.RowsAgainstTimes(data);
        }

        var factor = WholeSamples(width, timeline.Step, "Bin");
        var span = selection.Window is { } window ? WholeSamples(window.TotalSeconds, timeline.Step, "Window") : factor;
        Bins.CheckSize(data, data.Inputs.Length / factor);
        List<Bin> bins = [.. timeline.Runs.Where(run => run.Length >= span).SelectMany(run =>
            Enumerable.Range(0, ((run.Length - span) / factor) + 1).Select(index => new Bin(run.Start + (index * factor), run)))];
        if (bins.Count == 0)
        {
            throw Bins.NoneFit(data, span * timeline.Step);
        }

        if (span > 1)
        {
            notes.Add($"Each {Duration.Format(width)} bin joins {span} samples: inputs are summed and targets averaged.");
        }

        if (selection.Protocol == Protocols.Maze)
        {
            Protocols.Unmet(data, "spike times and a table of trials", notes);
        }

        double[]? times = timeline.Times is { } ticks ? [.. bins.Select(bin => ticks[bin.First + span - factor])]
            : span > factor ? [.. bins.Select(bin => (bin.First + span - factor) * timeline.Step)]
            : null;
        var marks = SampleMarks.Trials(data, data.Inputs.Length);
        var trials = Splitting.TrialsOf(
            data,
            bins.Count,
            marks is null ? null : bin => marks[bins[bin].First + span - factor],
            data.Clock is { IsInSeconds: true } ? times : null);
        var split = Splitting.BetweenTrials(Splitting.ByShares(selection, bins.Count), trials, notes);
        var grid = new Grid(bins, factor, span);
        var targets = data.Targets is null ? []
            : data.TargetClock is { } own ? ByTime(data, CheckedClock(own, timeline, notes), timeline, bins, span, split)
            : BySample(data, timeline, grid, split);
        return new Bins(width, Gather(data.Inputs, grid, shift: 0, divisor: 1), targets, split)
        {
            Times = times,
            Trials = trials,
            LaggedTimes = data.TargetClock is null ? LaggedTimes(timeline, grid, selection.Lag?.TotalSeconds ?? 0) : null,
            IsWidthAssumed = timeline.IsAssumed || selection.IsBinAssumed,
            Restarts = [.. Enumerable.Range(1, bins.Count - 1).Where(index => bins[index].First == bins[index].Run.Start)],
        };
    }

    private static SampleClock CheckedClock(NumericVariable ticks, Timeline timeline, List<string> notes)
    {
        var clock = SampleClock.Of(ticks, notes);
        if (timeline.Times is [var first, .., var last])
        {
            ClockCoverage.OfSamples(ticks, clock, first, last, notes);
        }

        return clock;
    }

    private static float[] ByTime(ChosenData data, SampleClock clock, Timeline timeline, List<Bin> bins, int span, Split split) =>
        timeline.Times is { } times
            ? TargetBinning.Average(data, clock, [.. bins.Select(bin => times[bin.First])], span * timeline.Step, split, null)
            : throw new InvalidInputException(
                "The inputs and the targets differ in length, and the inputs have no clock to line them up by. " +
                "Save one in seconds.");

    private static float[] BySample(ChosenData data, Timeline timeline, Grid grid, Split split)
    {
        var (bins, _, span) = grid;
        var (targets, selection) = (data.Targets!, data.Selection);
        var lag = WholeSamples(selection.Lag?.TotalSeconds ?? 0, timeline.Step, "Lag");
        if (selection.Differentiates || selection.SmoothHertz > 0)
        {
            var times = timeline.Times ?? [.. Enumerable.Range(0, targets.Length).Select(sample => sample * timeline.Step)];
            var cuts = Splitting.Boundaries(split, bins.Count)
                .Select(bin => Math.Max(bins[bin].First, bins[bin - 1].First + span) + lag);
            targets = TargetBinning.Shape(targets, selection, new SampleClock(times, null, timeline.Step, timeline.Runs), cuts);
        }

        return Gather(targets, grid, lag, divisor: span);
    }

    /// <summary>A clock may jitter, so a time is the later sample's own wherever the run has that sample.</summary>
    private static double[]? LaggedTimes(Timeline timeline, Grid grid, double lag)
    {
        if (timeline.Times is not { } ticks || !IsWhole(lag / timeline.Step, out var shift) || shift == 0)
        {
            return null;
        }

        return [.. grid.Bins.Select(bin =>
        {
            var sample = bin.First + grid.Span - grid.Stride;
            var later = sample + shift;
            return later >= bin.Run.Start && later < bin.Run.End ? ticks[(int)later] : ticks[sample] + lag;
        })];
    }

    private static bool IsWhole(double samples, out double nearest)
    {
        nearest = Math.Round(samples);
        var slack = Math.Min(Math.Abs(nearest) * Conventions.StepTolerance, 0.1);
        return Math.Abs(samples - nearest) <= slack && Math.Abs(nearest) < 1e9;
    }

    private static int WholeSamples(double seconds, double step, string option)
    {
        if (IsWhole(seconds / step, out var samples))
        {
            return (int)samples;
        }

        var nearest = Duration.Format(Math.Clamp(samples, 1, 1000) * step);
        throw new InvalidInputException(
            $"A {option.ToLowerInvariant()} of {Duration.Format(seconds)} is not a whole number of this file's " +
            $"{Duration.Format(step)} bins. Use a multiple, such as `{option}: {nearest}`, or a file with finer bins.");
    }

    /// <summary>Each bin's samples, <paramref name="shift"/> later, summed and divided; NaN where they leave its run.</summary>
    private static float[] Gather(Series series, Grid grid, int shift, int divisor)
    {
        var width = series.Columns.Count;
        var values = new float[grid.Bins.Count * width];
        Array.Fill(values, float.NaN);
        var offset = 0;
        foreach (var columns in series.Columns.Chunk(Math.Max(1, MostHeldValues / grid.Span)))
        {
            var binner = new Binner(columns.Length, grid.Stride, grid.Span);
            var next = 0;
            foreach (var (index, (start, run)) in grid.Bins.Index())
            {
                var first = (long)start + shift;
                if (first < run.Start || first + grid.Span > run.End)
                {
                    continue;
                }

                if (start == run.Start || first - grid.Stride < run.Start)
                {
                    binner.Restart();
                    next = (int)first;
                }

                do
                {
                    Read(columns, next++, binner.Next);
                }
                while (!binner.Advance());
                binner.Sum(values.AsSpan((index * width) + offset, columns.Length), divisor);
            }

            offset += columns.Length;
        }

        return values;
    }

    private static void Read(SeriesColumn[] columns, int sample, Span<double> values)
    {
        for (var c = 0; c < columns.Length; c++)
        {
            values[c] = columns[c].At(sample);
        }
    }

    /// <summary>Bins that each join <paramref name="Span"/> samples, and start <paramref name="Stride"/> apart.</summary>
    private sealed record Grid(List<Bin> Bins, int Stride, int Span);

    /// <summary>A bin's first sample, and the unbroken run that it lies in.</summary>
    private readonly record struct Bin(int First, BinRange Run);
}
