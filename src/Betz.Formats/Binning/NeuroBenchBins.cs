using System.Numerics.Tensors;
using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Timing;
using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>NeuroBench's primate reaching task, down to its rounding: its published scores hold for just these bins.</summary>
internal static class NeuroBenchBins
{
    private const double Step = 0.004;

    /// <summary>Null for a file that cannot meet a remembered protocol.</summary>
    public static Bins? Of(ChosenData data, List<string> notes)
    {
        var selection = data.Selection;
        if (Math.Abs(selection.Bin!.Value.TotalSeconds - Step) > Intervals.Slack
            || (selection.Window ?? selection.Bin) != selection.Bin
            || selection.Lag.GetValueOrDefault() != TimeSpan.Zero || selection.SmoothHertz > 0)
        {
            throw new InvalidInputException(
                "The protocol neurobench has 4ms bins with no window, lag or smoothing. Leave out those options, or `Protocol`.");
        }

        var clock = data.Inputs.IsSpikeTimes && data.TargetClock is { } ticks ? SampleClock.Of(ticks, notes) : null;
        if (clock is not { Runs.Count: 1, Kept: null } || Math.Abs((clock.Step / Step) - 1) > Conventions.StepTolerance)
        {
            Protocols.Unmet(data, "spike times and a 250 Hz clock with no gaps", notes);
            return null;
        }

        var count = clock.Times.Length;
        Bins.CheckSize(data, count);

        // NumPy's arange, whose step is the rounded difference of its first two values. The first bin is always empty.
        var origin = clock.Times[0] - Step;
        var stride = origin + Step - origin;
        var inputs = new SpikeCounter(data, clock, notes).Count(
            count, bin => (origin + (Math.Max(bin - 1, 0) * stride), origin + (bin * stride)));
        Binarise(inputs);
        var split = SplitOf(data, count, notes);
        notes.Add("Inputs are 0 or 1 in 4ms bins" +
            (data.Targets is not null && selection.Differentiates ? ", and targets the movement per bin." : "."));
        return new Bins(Step, inputs, data.Targets is { } targets ? Targets(targets, selection.Differentiates) : [], split)
        {
            Times = clock.Times,
            Restarts = split.Test is { Start: > 0, Length: > 0 } ? [split.Test.Start] : [],
            InputTotal = inputs.Sum(value => (double)value),
        };
    }

    public static void Binarise(float[] counts) => TensorPrimitives.Min(counts, 1f, counts);

    private static float[] Targets(Series series, bool differentiate)
    {
        var width = series.Columns.Count;
        var values = new float[series.Length * width];
        for (var at = 0; at < values.Length; at++)
        {
            var (sample, value) = (at / width, series.Columns[at % width].At);
            var (before, after) = (Math.Max(sample - 1, 0), Math.Min(sample + 1, series.Length - 1));
            values[at] = differentiate ? ((float)value(after) - (float)value(before)) / (after - before) : (float)value(sample);
        }

        return values;
    }

    private static Split SplitOf(ChosenData data, int count, List<string> notes)
    {
        if (data.Selection.Split is not null)
        {
            return Splitting.ByShares(data.Selection, count);
        }

        if (data.File.Find("target_pos") is not NumericVariable goal || !goal.Shape.Contains(count))
        {
            Protocols.Unmet(data, "'target_pos' to tell its reaches apart", notes);
            return Splitting.ByShares(data.Selection, count);
        }

        var columns = Series.Of([goal], (rows, _) => rows == count, []).Columns;
        int[] edges = [0, .. Enumerable.Range(0, count - 1).Where(at => columns.Any(c => c.At(at) != c.At(at + 1))), count];
        var reaches = edges.Length - 1;
        var (train, validation) = (reaches / 2, (reaches - (reaches / 2)) / 2);
        notes.Add($"Of {reaches} reaches, {train} train, {validation} validate and {reaches - train - validation} test.");
        return Split.At(edges[train], edges[train + validation], count);
    }
}
