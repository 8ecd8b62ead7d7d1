using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>Names the chosen columns that have no value at all, since one of them makes every bin missing.</summary>
internal static class EmptyColumns
{
    /// <summary>For a recording with no whole bin: the cause with its remedy; null if no column is to blame.</summary>
    public static string? Blame(ChosenData data, Recording recording)
    {
        return In(data.Inputs, recording.ChannelNames, "input", "`Channels`")
            ?? (data.Targets is { } targets ? In(targets, recording.TargetNames, "target", "`TargetColumns`") : null);

        string? In(Series series, IReadOnlyList<string> names, string role, string option)
        {
            var samples = Enumerable.Range(0, series.Length);
            List<string> empty = [.. series.Columns.Index()
                .Where(column => series.Length > 0 && !samples.Select(column.Item.At).Any(double.IsFinite))
                .Select(column => $"{role} {column.Item.Number ?? column.Index + 1} ('{names[column.Index]}')")];
            return empty.Count == 0 ? null
                : $"Every bin of '{data.File.Path}' is missing, because there is only NaN in {NameList.Shorten(empty)}. " +
                    $"Choose the others with {option}, or fill in the values.";
        }
    }
}
