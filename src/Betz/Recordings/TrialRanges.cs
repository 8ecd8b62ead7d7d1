namespace Betz.Recordings;

/// <summary>Divides bins so that no trial lies in two parts.</summary>
internal static class TrialRanges
{
    /// <summary>The bin itself, or the start of the trial that a boundary there would cut.</summary>
    public static int BoundaryAt(this IReadOnlyList<BinRange> trials, int bin) =>
        trials.Where(trial => trial.Start < bin && bin < trial.End).Select(trial => trial.Start).DefaultIfEmpty(bin).First();

    /// <summary>Moves each boundary back to the start of the trial that it cuts. Null if that would empty a part.</summary>
    public static Split? Between(this IReadOnlyList<BinRange> trials, Split split)
    {
        var (first, second) = (trials.BoundaryAt(split.Train.End), trials.BoundaryAt(split.Validation.End));
        if ((first, second) == (split.Train.End, split.Validation.End))
        {
            return split;
        }

        var emptiesOne = (first == 0 && split.Train.Length > 0) || (first == second && split.Validation.Length > 0);
        return emptiesOne ? null : new Split(
            split.Train with { End = first },
            new BinRange(trials.BoundaryAt(split.Validation.Start), second),
            split.Test with { Start = trials.BoundaryAt(split.Test.Start) });
    }

    /// <summary>Each run of bins with one mark is a trial. Bins marked NaN are in none.</summary>
    public static BinRange[] OfMarks(int bins, Func<int, double> mark)
    {
        int[] starts = [.. Enumerable.Range(0, bins).Where(bin => bin == 0 || !mark(bin).Equals(mark(bin - 1)))];
        return Array.FindAll(BinRange.StartingAt(starts, bins), run => !double.IsNaN(mark(run.Start)));
    }

    public static void Require(IReadOnlyList<BinRange> trials, int bins)
    {
        for (var at = 0; at < trials.Count; at++)
        {
            if (trials[at].Start < (at == 0 ? 0 : trials[at - 1].End) || trials[at].Length < 1 || trials[at].End > bins)
            {
                throw new InvalidInputException(
                    $"Trial {at + 1} has the bins {trials[at].Start} to {trials[at].End} of {bins}. " +
                    "Trials must be in order, inside the recording, and neither empty nor overlapping.");
            }
        }
    }
}
