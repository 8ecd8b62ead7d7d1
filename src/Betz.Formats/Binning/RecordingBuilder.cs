using Betz.Formats.Choosing;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Binning;

/// <summary>Has chosen data binned, lagged and split, and reports what is missing.</summary>
internal static class RecordingBuilder
{
    public static LoadedRecording Build(ChosenData data)
    {
        var (inputs, targets, selection) = (data.Inputs, data.Targets, data.Selection);
        if (selection.Bin <= TimeSpan.Zero)
        {
            throw new InvalidInputException("`Bin` must be a positive time, such as 50ms.");
        }

        if (selection.Window is not null && !(selection.Window >= selection.Bin))
        {
            throw new InvalidInputException(
                "`Window` needs a `Bin` that is no longer than it, such as `Window: 100ms` `Bin: 10ms`.");
        }

        if (selection.IsBinAssumed && inputs.IsSpikeTimes)
        {
            throw Bins.RowsAgainstTimes(data);
        }

        var outputs = targets?.Columns.Count ?? 0;
        List<string> notes = [.. data.Notes];
        var bins = (selection.Protocol == Protocols.NeuroBench ? NeuroBenchBins.Of(data, notes) : null)
            ?? (inputs.IsSpikeTimes ? SpikeBins.Of(data, notes) : SampleBins.Of(data, notes));
        if (selection.Protocol == Protocols.NeuroBench)
        {
            NeuroBenchBins.Binarise(bins.Inputs);
        }

        if (selection.Window > selection.Bin)
        {
            Splitting.BlankOverlap(bins, outputs, (int)Math.Ceiling(selection.Window.Value / selection.Bin.Value) - 1);
            notes.Add($"Windows of {Duration.Format(selection.Window.Value)} slide by {Duration.Format(bins.Seconds)}; " +
                "one that overlaps the part before its own has no target.");
        }

        var recording = new Recording(bins.Inputs, inputs.Columns.Count, bins.Targets, outputs, bins.Seconds)
        {
            Split = bins.Split,
            ChannelNames = [.. inputs.Columns.Select(column => column.Name)],
            TargetNames =
                [.. targets?.Columns.Select(column => selection.Differentiates ? $"{column.Name}_vel" : column.Name) ?? []],
            Times = bins.Times,
            Restarts = bins.Restarts,
        };
        if (recording.Bins - recording.ValidBins(new BinRange(0, recording.Bins)) is > 0 and var missing)
        {
            var lagged = targets is not null && selection.Lag.GetValueOrDefault() != TimeSpan.Zero;
            notes.Add(
                $"{missing} of {recording.Bins} bins have a missing value{(lagged ? " or no target after the lag" : "")}; " +
                "they are neither learned from nor scored.");
        }

        var resolved = selection with { Bin = Duration.FromSeconds(bins.Seconds), IsBinAssumed = bins.IsWidthAssumed };
        return new LoadedRecording(recording, resolved, notes, bins.InputTotal ?? inputs.Total());
    }
}
