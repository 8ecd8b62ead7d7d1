using Betz.Formats.Choosing;
using Betz.Formats.Containers.Csv;
using Betz.Formats.Layouts;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Binning;

/// <summary>Has chosen data binned, lagged and split, and reports what is missing.</summary>
internal static class RecordingBuilder
{
    public static LoadedRecording Build(ChosenData data, DataSelection given)
    {
        var (file, selection) = (data.File, data.Selection);
        List<string> notes = [.. data.Notes];
        if (file.Format == CsvReader.ChannelByTime)
        {
            notes.Insert(0, "The table is read as channel x time: each row is a variable.");
        }

        if (file.HasCutRow)
        {
            notes.Add("The log's last row was cut off, and is left out.");
        }

        // A model trained with a lag must not shift targets that were saved already shifted.
        var applied = ConvertedLayout.AppliedLag(file);
        var lag = selection.Lag - applied.GetValueOrDefault();
        var mended = WrappedAngles.Mend(BinMarks.HideInvalid(data), notes);
        var bins = Bin(mended with { Selection = selection with { Lag = lag } }, notes);
        var channels = data.Inputs.Columns.Count;
        var count = bins.Inputs.Length / channels;
        var hasClasses = selection.Classes && data.Targets is not null;
        if (hasClasses)
        {
            ChooseClasses(bins.Targets, data.Outputs);
        }

        var markedSplit = given.Split is null ? BinMarks.MarkedSplit(file, count) : null;
        var recording = new Recording(bins.Inputs, channels, bins.Targets, data.Outputs, bins.Seconds)
        {
            Split = markedSplit ?? bins.Split,
            ChannelNames = ConvertedLayout.NamesOf(data.Inputs, file, "inputs", ConvertedLayout.InputNames),
            TargetNames = [.. TargetNames(data).Select(name => selection.Differentiates ? $"{name}_vel" : name)],
            HasClasses = hasClasses,
            Trials = bins.Trials,
            Times = bins.Times,
            Restarts = BinMarks.Restarts(file, bins.Restarts, count),
        };
        var missing = count - recording.ValidBins(new BinRange(0, count));
        var obstacle = missing == count ? EmptyColumns.Blame(data, recording) : null;
        if (obstacle is not null)
        {
            notes.Add(Remark.Warning(obstacle));
        }
        else if (missing > 0)
        {
            var lagged = data.Targets is not null && lag is { Ticks: not 0 };
            var note = $"{missing} of {count} bins have a missing value{(lagged ? " or no target after the lag" : "")}; " +
                "they are neither learned from nor scored.";
            notes.Add(missing > 0.9 * count ? Remark.Warning(note) : note);
        }

        var resolved = selection with
        {
            Bin = Duration.FromSeconds(bins.Seconds),
            IsBinAssumed = bins.IsWidthAssumed,
            Lag = selection.Lag ?? applied,
        };
        notes.AddRange(file.Notes);
        return new LoadedRecording(recording, resolved, notes, bins.InputTotal ?? data.Inputs.Total())
        {
            TargetsPath = data.TargetsPath,
            Obstacle = obstacle,
            LagSeconds = lag?.TotalSeconds ?? 0,
            LaggedTimes = bins.LaggedTimes,
        };
    }

    private static Bins Bin(ChosenData data, List<string> notes)
    {
        var selection = data.Selection;
        if (selection.Bin <= TimeSpan.Zero)
        {
            throw new InvalidInputException("`Bin` must be a positive time, such as 50ms.");
        }

        if (selection.Window is not null && !(selection.Window >= selection.Bin))
        {
            throw new InvalidInputException(
                "`Window` needs a `Bin` that is no longer than it, such as `Window: 100ms` `Bin: 10ms`.");
        }

        if (selection.IsBinAssumed && data.Inputs.IsSpikeTimes)
        {
            throw Bins.RowsAgainstTimes(data);
        }

        var isNeuroBench = selection.Protocol == Protocols.NeuroBench;
        var bins = isNeuroBench ? NeuroBenchBins.Of(data, notes) : null;
        bins ??= data.Inputs.IsSpikeTimes ? SpikeBins.Of(data, notes) : SampleBins.Of(data, notes);
        if (isNeuroBench)
        {
            NeuroBenchBins.Binarise(bins.Inputs);
        }

        if (selection is { Window: { } window, Bin: { } width } && window > width)
        {
            Splitting.BlankOverlap(bins, data.Outputs, overlapping: (int)Math.Ceiling(window / width) - 1);
            notes.Add($"Windows of {Duration.Format(window)} slide by {Duration.Format(bins.Seconds)}; " +
                "one that overlaps the part before its own has no target.");
        }

        return bins;
    }

    private static void ChooseClasses(float[] shares, int classes)
    {
        for (var start = 0; start < shares.Length; start += classes)
        {
            if (!float.IsNaN(shares[start]))
            {
                ClassLabels.ChooseLargest(shares.AsSpan(start, classes));
            }
        }
    }

    private static string[] TargetNames(ChosenData data) => data.Targets is { } targets && data.TargetsPath is null
        ? ConvertedLayout.NamesOf(targets, data.File, "targets", ConvertedLayout.TargetNames)
        : data.Targets?.Names ?? [];
}
