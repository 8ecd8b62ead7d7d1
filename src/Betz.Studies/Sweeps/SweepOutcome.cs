using Betz.Studies.Batches;
using Betz.Studies.Comparisons;
using Betz.Studies.Statistics;
using Betz.Studies.Trials;

namespace Betz.Studies.Sweeps;

/// <summary>A candidate's R², with one value for each seed: the mean over the recordings.</summary>
internal sealed record CandidateScore(Search Search, Contender Candidate, Sample Validation, Sample Test);

/// <summary>A plan's results, and the settings that validation chose for each decoder.</summary>
internal sealed class SweepOutcome
{
    private SweepOutcome(SweepPlan plan, TrialResult[] results)
    {
        Plan = plan;
        Trials = [.. plan.Rows.Zip(results)];
        var scored = Trials.Where(trial => double.IsFinite(trial.Result.Validation.R2))
            .Select(trial => trial.Row.Recording.Name).ToHashSet();

        // Any other failure makes a mean NaN, so no candidate gains by failing where it would have scored low.
        Ranking =
        [
            .. Trials.Where(trial => scored.Contains(trial.Row.Recording.Name)).GroupBy(trial => trial.Row.Candidate)
                .Select(own => new CandidateScore(
                    own.First().Row.Search, own.Key, BySeed(own, run => run.Validation), BySeed(own, run => run.Test)))
                .Where(score => double.IsFinite(score.Validation.Mean))
                .OrderByDescending(score => score.Validation.Mean),
        ];
        Chosen = [.. Ranking.DistinctBy(score => score.Search.Name)];
        Problems =
        [
            .. Trials.Where(trial => (trial.Result.Failure ?? trial.Result.Warning) is not null).Select(trial =>
                trial.Row.Label + (trial.Result.Failure is { } failure ? $" failed: {failure}" : $": {trial.Result.Warning}")),
            .. plan.Recordings.Where(recording => !scored.Contains(recording.Name))
                .Select(recording => $"{recording.Name} gave no validation score, and is left out of all means."),
            .. plan.Searches.Except(Chosen.Select(score => score.Search))
                .Select(search => $"Nothing is chosen for {search.Name}: none of its candidates scored in every trial."),
        ];
    }

    public SweepPlan Plan { get; }

    public IReadOnlyList<(SweepRow Row, TrialResult Result)> Trials { get; }

    /// <summary>The candidates that scored in every trial, from the best validation R² down.</summary>
    public IReadOnlyList<CandidateScore> Ranking { get; }

    /// <summary>The best candidate of each decoder, in the same order.</summary>
    public IReadOnlyList<CandidateScore> Chosen { get; }

    public IReadOnlyList<string> Problems { get; }

    public int Failures => Trials.Count(trial => trial.Result.Failure is not null);

    public static SweepOutcome Of(SweepPlan plan, Runner runner) => new(plan, TrialPiece.RunAll(
        runner, [.. plan.Rows.Select(row => row.Work)], (index, result) => $"{plan.Rows[index].Label}: " +
            (result.Failure is null ? $"validation R² {Readable.Fraction(result.Validation.R2)}" : "failed")));

    private static Sample BySeed(IEnumerable<(SweepRow Row, TrialResult Result)> trials, Func<TrialResult, TrialScore> part) =>
        new(trials.GroupBy(trial => trial.Row.Work.Trial.Seed).Select(seed => seed.Average(trial => part(trial.Result).R2)));
}
