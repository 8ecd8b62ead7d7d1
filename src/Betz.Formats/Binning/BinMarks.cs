using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>Honours the marks with which a file says which samples are valid, where it restarts and how it is split.</summary>
internal static class BinMarks
{
    public static ChosenData HideInvalid(ChosenData data)
    {
        var length = data.Inputs.Length;
        if (ConvertedLayout.Marks(data.File, ConvertedLayout.Valid, length) is not { } valid)
        {
            return data;
        }

        // The marks say nothing of targets on a clock of their own.
        var inStep = data.TargetClock is null ? data.Targets : null;
        var targets = inStep ?? ConvertedLayout.Targets(data.File, length);
        SeriesColumn[] columns = [.. data.Inputs.Columns, .. targets?.Columns ?? []];

        // A sample that already lacks a value keeps the rest, so that a converted file runs as its source did.
        bool[] hidden = [.. valid.Select((mark, sample) => mark is 0 or double.NaN && IsWhole(sample))];
        return data with
        {
            Inputs = Hide(data.Inputs, hidden),
            Targets = inStep is null ? data.Targets : Hide(inStep, hidden),
        };

        bool IsWhole(int sample) => columns.All(column => double.IsFinite(column.At(sample)));
    }

    /// <summary>The bins' own restarts, and those that are marked.</summary>
    public static int[] Restarts(DataFile file, int[] own, int bins)
    {
        var marks = ConvertedLayout.Marks(file, ConvertedLayout.Restart, bins) ?? [];
        var marked = Enumerable.Range(0, marks.Length).Where(bin => bin > 0 && marks[bin] == 1);
        return [.. own.Union(marked).Order()];
    }

    /// <summary>Null unless each of these bins is marked with its part.</summary>
    public static Split? MarkedSplit(DataFile file, int bins)
    {
        var marks = ConvertedLayout.Marks(file, ConvertedLayout.Part, bins);
        return marks is null ? null : new Split(RangeOf(1), RangeOf(2), RangeOf(3));

        BinRange RangeOf(double part)
        {
            var start = Math.Max(0, Array.IndexOf(marks, part));
            var end = Array.LastIndexOf(marks, part) + 1;
            var isUnbroken = marks.Count(mark => mark == part) == end - start;
            return isUnbroken ? new BinRange(start, end) : throw new InvalidInputException(
                $"Part {part} in '{ConvertedLayout.Part}' of '{file.Path}' is not one stretch of bins. " +
                "Correct it, or give `Split`.");
        }
    }

    private static Series Hide(Series series, bool[] hidden) =>
        series.Map((column, _) => column with { At = sample => hidden[sample] ? double.NaN : column.At(sample) });
}
