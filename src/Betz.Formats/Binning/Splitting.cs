using System.Globalization;
using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>Divides bins so that no trial and no window lies in two parts.</summary>
internal static class Splitting
{
    /// <summary>The bins at which one part gives way to the next.</summary>
    public static IEnumerable<int> Boundaries(Split split, int bins) =>
        new[] { split.Train.End, split.Validation.End }.Where(bin => bin > 0 && bin < bins);

    public static Split ByShares(DataSelection selection, int count)
    {
        if (selection.Split is not { } text)
        {
            return Split.Usual(count);
        }

        var shares = text.Split('/').Select(share =>
            decimal.TryParse(share, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : -1).ToArray();
        return shares.Length == 3 && shares.All(share => share is >= 0 and <= int.MaxValue)
            ? Split.ByShares(count, shares[0], shares[1], shares[2])
            : throw new InvalidInputException(
                $"`Split` is '{text}'. Give the shares for training, validation and test, such as 70/15/15.");
    }

    /// <summary>Shares out trials, given the first bin of each.</summary>
    public static Split ByTrials(DataSelection selection, IReadOnlyList<int> firstBins, int bins, List<string> notes)
    {
        var trials = ByShares(selection, firstBins.Count);
        int[] edges = [.. firstBins, bins];
        notes.Add($"Of {firstBins.Count} trials, {trials.Train.Length} train, " +
            $"{trials.Validation.Length} validate and {trials.Test.Length} test.");
        return Split.At(edges[trials.Train.End], edges[trials.Validation.End], bins);
    }

    /// <summary>The trials that the samples are marked with, or else those of the file's table, if the bins have times.</summary>
    public static BinRange[] TrialsOf(ChosenData data, int bins, Func<int, double>? markOf, double[]? times)
    {
        var rows = markOf is null && times is not null && data.Selection.Trials is null
            ? TrialTimes.RowsAt(times, TrialTimes.AllIn(data.File))
            : null;
        return TrialRanges.OfMarks(bins, markOf ?? (bin => rows?[bin] ?? double.NaN));
    }

    /// <summary>Moves each boundary back to the start of the trial that it cuts, unless that would empty a part.</summary>
    public static Split BetweenTrials(Split split, BinRange[] trials, List<string> notes)
    {
        var moved = trials.Between(split);
        if (moved != split)
        {
            notes.Add(moved is null
                ? "The trials are too few to keep whole, so the split cuts one."
                : "The split is moved to the starts of trials, so that each stays whole.");
        }

        return moved ?? split;
    }

    /// <summary>Blanks the targets of a part's first bins where their windows still overlap the part before.</summary>
    public static void BlankOverlap(Bins bins, int outputs, int overlapping)
    {
        foreach (var start in new[] { bins.Split.Validation.Start, bins.Split.Test.Start }.Where(start => start > 0))
        {
            var end = Math.Min(start + (long)overlapping, bins.Restarts.FirstOrDefault(bin => bin >= start, bins.Split.Test.End));
            bins.Targets.AsSpan((start * outputs)..((int)end * outputs)).Fill(float.NaN);
        }
    }
}
