using System.Globalization;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats;

/// <summary>Lags, bins and splits chosen data. No bin and no lag reaches across a gap in the clock.</summary>
internal static class RecordingBuilder
{
    public static LoadedRecording Build(ChosenData data)
    {
        var (inputs, targets, selection) = (data.Inputs, data.Targets, data.Selection);
        List<string> notes = [.. data.Notes];
        var timeline = Timeline.Of(data, notes);
        var binSeconds = selection.Bin?.TotalSeconds ?? timeline.Step;
        var factor = WholeSamples(binSeconds, timeline.Step, "bin");
        var lag = targets is null ? 0 : WholeSamples(selection.Lag?.TotalSeconds ?? 0, timeline.Step, "lag");
        CheckSize(data, factor);
        List<Bin> bins = [.. timeline.Runs.SelectMany(run =>
            Enumerable.Range(0, run.Length / factor).Select(index => new Bin(run.Start + (index * factor), run)))];
        if (bins.Count == 0)
        {
            throw new InvalidInputException(
                $"'{data.File.Path}' has no stretch as long as one bin of {Duration.Format(binSeconds)}. Give a smaller --bin.");
        }

        if (factor > 1)
        {
            notes.Add($"Each {Duration.Format(binSeconds)} bin joins {factor} samples: inputs are summed and targets averaged.");
        }

        var recording = new Recording(
            Gather(inputs, bins, factor, shift: 0, divisor: 1), inputs.Columns.Count,
            targets is null ? [] : Gather(targets, bins, factor, lag, divisor: factor), targets?.Columns.Count ?? 0, binSeconds)
        {
            Split = ParseSplit(selection.Split ?? "70/15/15", bins.Count),
            ChannelNames = [.. inputs.Columns.Select(column => column.Name)],
            TargetNames = [.. targets?.Columns.Select(column => column.Name) ?? []],
            Times = timeline.Times is { } times ? [.. bins.Select(bin => times[bin.First])] : null,
            Restarts = [.. Enumerable.Range(1, bins.Count - 1).Where(index => bins[index].First == bins[index].Run.Start)],
        };
        if (Enumerable.Range(0, bins.Count).Count(bin => !recording.IsValid(bin)) is > 0 and var missing)
        {
            notes.Add($"{missing} of {bins.Count} bins have a missing value{(lag == 0 ? "" : " or no target after the lag")}; " +
                "they are neither learned from nor scored.");
        }

        return new LoadedRecording(recording, selection with { Bin = Duration.FromSeconds(binSeconds) }, notes, inputs.Total());
    }

    private static void CheckSize(ChosenData data, int samplesPerBin)
    {
        var values = (long)data.Inputs.Length / samplesPerBin * (data.Inputs.Columns.Count + (data.Targets?.Columns.Count ?? 0));
        if (values > Limits.SelectedValues)
        {
            throw new InvalidInputException(
                $"The selection from '{data.File.Path}' has {values:N0} values, and the limit is {Limits.SelectedValues:N0}. " +
                "Choose fewer --channels or a wider --bin.");
        }
    }

    private static int WholeSamples(double seconds, double step, string what)
    {
        var samples = Math.Round(seconds / step);
        var slack = Math.Min(Math.Abs(samples) * Timeline.Tolerance, 0.1);
        if (Math.Abs((seconds / step) - samples) <= slack && Math.Abs(samples) < 1e9)
        {
            return (int)samples;
        }

        throw new InvalidInputException(
            $"A {what} of {Duration.Format(seconds)} is not a whole number of this file's {Duration.Format(step)} bins. " +
            $"Use a multiple, such as --{what} {Duration.Format(Math.Clamp(samples, 1, 1000) * step)}, " +
            "or a file with finer bins.");
    }

    private static float[] Gather(Series series, List<Bin> bins, int factor, int shift, int divisor)
    {
        var values = new float[bins.Count * series.Columns.Count];
        SeriesColumn[] columns = [.. series.Columns];
        var next = 0;
        foreach (var (start, run) in bins)
        {
            var first = (long)start + shift;
            var inside = first >= run.Start && first + factor <= run.End;
            foreach (var column in columns)
            {
                var sum = inside ? 0 : double.NaN;
                for (var sample = 0; inside && sample < factor; sample++)
                {
                    sum += column.At((int)first + sample);
                }

                var value = (float)(sum / divisor);
                values[next++] = float.IsFinite(value) ? value : float.NaN;
            }
        }

        return values;
    }

    private static Split ParseSplit(string text, int bins)
    {
        var shares = text.Split('/').Select(share =>
            decimal.TryParse(share, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : -1).ToArray();
        return shares.Length == 3 && shares.All(share => share is >= 0 and <= int.MaxValue)
            ? Split.ByShares(bins, shares[0], shares[1], shares[2])
            : throw new InvalidInputException(
                $"--split is '{text}'. Give the shares for training, validation and test, such as 70/15/15.");
    }

    /// <summary>A bin's first sample, and the unbroken run that it lies in.</summary>
    private readonly record struct Bin(int First, BinRange Run);
}
