using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Timing;
using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>Smooths and differentiates targets, and averages those that have their own clock over windows of time.</summary>
internal static class TargetBinning
{
    /// <summary>
    /// Treats each run, and each part of the split, by itself: the filter looks both ways, and would otherwise carry
    /// test movement into the training targets. <paramref name="cuts"/> are the samples at which later parts begin.
    /// </summary>
    public static Series Shape(Series targets, DataSelection selection, SampleClock clock, IEnumerable<int> cuts)
    {
        var smoothing = selection.SmoothHertz is > 0 and var cutoff ? new Butterworth(cutoff, 1 / clock.Step) : null;
        var kinematics = new Kinematics(smoothing, selection.Differentiates);
        var length = clock.Times.Length;
        int[] edges = [.. clock.Runs.Select(run => run.Start).Concat(cuts.Select(cut => Math.Clamp(cut, 0, length)))
            .Append(length).Order()];
        return new Series(length, [.. targets.Columns.Select(column =>
        {
            double[] values = [.. Enumerable.Range(0, length).Select(sample => column.At(clock.Kept?[sample] ?? sample))];
            foreach (var (start, end) in edges.Zip(edges.Skip(1)))
            {
                kinematics.Apply(values.AsSpan(start..end), clock.Times.AsSpan(start..end));
            }

            return new SeriesColumn(column.Name, sample => values[sample]);
        })]);
    }

    /// <summary>
    /// The mean over each window, moved by the lag; NaN unless all of that was sampled and <paramref name="observed"/>.
    /// A window too short to hold a sample takes the line between its neighbours.
    /// </summary>
    public static float[] Average(
        ChosenData data, SampleClock clock, double[] starts, double window, Split split, Intervals? observed)
    {
        var lag = data.Selection.Lag?.TotalSeconds ?? 0;
        var cuts = Splitting.Boundaries(split, starts.Length)
            .Select(bin => clock.From(Math.Max(starts[bin], starts[bin - 1] + window) + lag)).ToArray();
        var columns = Shape(data.Targets!, data.Selection, clock, cuts).Columns;
        var known = observed?.Intersect(clock.Covered) ?? clock.Covered;
        var values = new float[starts.Length * columns.Count];
        Array.Fill(values, float.NaN);
        for (var bin = 0; bin < starts.Length; bin++)
        {
            var (start, end) = (starts[bin] + lag, starts[bin] + lag + window);
            var (first, last) = (clock.From(start), clock.From(end));
            if (!known.Covers(start, end)
                || (first == last && (first == 0 || first == clock.Times.Length || cuts.Contains(first))))
            {
                continue;
            }

            for (var column = 0; column < columns.Count; column++)
            {
                var at = columns[column].At;
                var value = (float)(last > first ? Mean(at, first, last) : Between(at, clock, first, (start + end) / 2));
                values[(bin * columns.Count) + column] = float.IsFinite(value) ? value : float.NaN;
            }
        }

        return values;
    }

    private static double Mean(Func<int, double> at, int first, int last) =>
        Enumerable.Range(first, last - first).Sum(at) / (last - first);

    private static double Between(Func<int, double> at, SampleClock clock, int next, double time) =>
        clock.Times[next] - clock.Times[next - 1] is var step && step < SampleClock.GapSteps * clock.Step
            ? double.Lerp(at(next - 1), at(next), (time - clock.Times[next - 1]) / step)
            : double.NaN;
}
