using Betz.Formats.Binning;
using Betz.Formats.Layouts;
using Betz.Recordings;

namespace Betz.Formats.Writing;

/// <summary>What a converted file holds beside its inputs and targets.</summary>
internal static class RecordingExport
{
    /// <summary>A width that was only assumed is not saved, nor are times made from it: a reader would believe them.</summary>
    public static bool IsTimed(LoadedRecording loaded) => !loaded.Resolved.IsBinAssumed;

    /// <summary>What a model would match the inputs by on another day; null if the file gave nothing of the kind.</summary>
    public static string[]? InputIds(LoadedRecording loaded)
    {
        var ids = (loaded.Resolved.UnitIds ?? loaded.Resolved.UnitNames)?.Split(',');
        return ids?.Length == loaded.Recording.Channels ? ids : null;
    }

    /// <summary>The marks that this recording needs, each with its value for a bin.</summary>
    public static IEnumerable<(string Name, Func<int, int> At)> Marks(Recording recording)
    {
        if (recording.Restarts.Length > 0 || recording.ValidBins(new BinRange(0, recording.Bins)) < recording.Bins)
        {
            yield return (ConvertedLayout.Valid, bin => recording.IsValid(bin) ? 1 : 0);
        }

        if (recording.Restarts.Length > 0)
        {
            yield return (ConvertedLayout.Restart, bin => recording.RestartsAt(bin) ? 1 : 0);
        }

        if (recording.Trials.Count > 0)
        {
            var numbers = recording.TrialNumberOfEachBin();
            yield return (ConvertedLayout.Trial, bin => double.IsNaN(numbers[bin]) ? 0 : (int)numbers[bin]);
        }

        if (recording.Split != Split.Usual(recording.Bins))
        {
            BinRange[] parts = [recording.Split.Train, recording.Split.Validation, recording.Split.Test];
            yield return (ConvertedLayout.Part, bin => Array.FindIndex(parts, part => bin >= part.Start && bin < part.End) + 1);
        }
    }

    public static IEnumerable<(string Name, double Value)> Constants(LoadedRecording loaded)
    {
        if (IsTimed(loaded))
        {
            yield return (ConvertedLayout.Width, loaded.Recording.BinSeconds);
        }

        if (loaded.Recording.Outputs > 0 && loaded.Resolved.Lag is { Ticks: not 0 } lag)
        {
            yield return (ConvertedLayout.Lag, lag.TotalSeconds);
        }
    }
}
