using Betz.Formats.Choosing;
using Betz.Formats.Containers.Csv;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Binning;

/// <summary>Builds a recording that honours what a file says about its own bins, as converted files do.</summary>
internal static class BinMarks
{

    public static LoadedRecording Build(ChosenData data, DataSelection given)
    {
        var marked = Masked(data);
        var total = ReferenceEquals(marked.Inputs, data.Inputs) ? (double?)null : data.Inputs.Total();
        marked = marked with
        {
            Inputs = Named(marked.Inputs, data.File, "inputs", ConvertedLayout.InputNames),
            Targets = marked.Targets is { } targets && data.TargetsPath is null
                ? Named(targets, data.File, "targets", ConvertedLayout.TargetNames)
                : marked.Targets,
        };
        if (data.File.Format == CsvReader.ChannelByTime)
        {
            marked = marked with { Notes = ["The table is read as channel x time: each row is a variable.", .. marked.Notes] };
        }

        // A model trained with a lag must not shift targets that were saved already shifted.
        var applied = data.File.Find(ConvertedLayout.Lag) is NumericVariable { Count: > 0 } lag && Math.Abs(lag.Values.Value[0, 0]) < 1e6
            ? Duration.FromSeconds(lag.Values.Value[0, 0])
            : (TimeSpan?)null;
        var remaining = marked.Selection.Lag - (applied ?? TimeSpan.Zero);
        var loaded = RecordingBuilder.Build(marked with { Selection = marked.Selection with { Lag = remaining } });
        return loaded with
        {
            Recording = WithParts(loaded.Recording, data.File, keepSplit: given.Split is not null),
            Resolved = applied is null ? loaded.Resolved : loaded.Resolved with { Lag = data.Selection.Lag ?? applied },
            InputTotal = total ?? loaded.InputTotal,
        };
    }

    /// <summary>Gives the columns of an array the names that were saved beside it.</summary>
    private static Series Named(Series series, DataFile file, string array, string list)
    {
        if (file.Find(list) is not TextVariable text || text.Text.Value.Split('\n') is not { } names
            || file.Find(array) is not { Shape: [_, var width] } || width != names.Length)
        {
            return series;
        }

        var saved = names.Index().ToDictionary(name => width == 1 ? array : $"{array}_{name.Index + 1}", name => name.Item);
        return series with
        {
            Columns = [.. series.Columns.Select(c => c with { Name = saved.GetValueOrDefault(c.Name, c.Name) })],
        };
    }

    private static double[]? Marks(DataFile file, string name, int length) =>
        file.Find(name) is NumericVariable { LongAxes.Length: < 2 } marks && marks.Count == length
            ? [.. marks.Values.Value.FirstColumn().Take(length)]
            : null;

    private static ChosenData Masked(ChosenData data)
    {
        if (Marks(data.File, ConvertedLayout.Valid, data.Inputs.Length) is not { } valid)
        {
            return data;
        }

        // The marks say nothing of targets on a clock of their own.
        var inStep = data.TargetClock is null ? data.Targets : null;

        // A sample that already lacks a value keeps the rest, so that a converted file runs as its source did.
        SeriesColumn[] all = [.. data.Inputs.Columns, .. (inStep ?? SavedTargets(data))?.Columns ?? []];
        bool[] hidden = [.. valid.Select((flag, at) => flag is 0 or double.NaN && all.All(c => double.IsFinite(c.At(at))))];
        return data with { Inputs = Hide(data.Inputs), Targets = inStep is null ? data.Targets : Hide(inStep) };

        Series Hide(Series series) =>
            series with { Columns = [.. series.Columns.Select(c => c with { At = at => hidden[at] ? double.NaN : c.At(at) })] };
    }

    /// <summary>The targets of a converted file, for a command that does not otherwise read them.</summary>
    private static Series? SavedTargets(ChosenData data) =>
        (data.File.Find("targets") ?? data.File.Find("targets_1")) is NumericVariable { LongAxes.Length: < 3 } saved
        && saved.Shape.FirstOrDefault() == data.Inputs.Length
            ? Series.Of([saved], (_, _) => true, [])
            : null;

    private static Recording WithParts(Recording source, DataFile file, bool keepSplit)
    {
        var (restarts, parts) = (Marks(file, ConvertedLayout.Restart, source.Bins), keepSplit ? null : Marks(file, ConvertedLayout.Part, source.Bins));
        if (restarts is null && parts is null)
        {
            return source;
        }

        var bins = Enumerable.Range(0, source.Bins);
        return new Recording(
            [.. bins.SelectMany(bin => source.Input(bin).ToArray())], source.Channels,
            [.. bins.SelectMany(bin => source.Target(bin).ToArray())], source.Outputs, source.BinSeconds)
        {
            Split = parts is null ? source.Split : new Split(RangeOf(1), RangeOf(2), RangeOf(3)),
            Restarts = [.. bins.Skip(1).Where(bin => source.RestartsAt(bin) || restarts?[bin] == 1)],
            ChannelNames = source.ChannelNames,
            TargetNames = source.TargetNames,
            Times = source.Times,
        };

        BinRange RangeOf(double part)
        {
            var range = new BinRange(Math.Max(0, Array.IndexOf(parts, part)), Array.LastIndexOf(parts, part) + 1);
            return parts.Count(mark => mark == part) == range.Length ? range : throw new InvalidInputException(
                $"Part {part} in '{ConvertedLayout.Part}' of '{file.Path}' is not one stretch of bins. Correct it, or give `Split`.");
        }
    }
}
