using Betz.Studies.Comparisons;
using Betz.Studies.Pages;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>A comparison in tables and words, the same for the terminal and the report.</summary>
internal static class ComparisonTables
{
    public static Table Scores(this Comparison comparison)
    {
        var hasClasses = comparison.Standings.Any(standing => standing.HasClasses);
        return new Table(
            ["Decoder", "Test R²", .. hasClasses ? (string[])["Accuracy", "Chance"] : ["Test r"], "Seeds", "p against best"],
            comparison.Ranked.Select(string[] (standing) =>
            [
                standing.Name,
                MeanAndSem(standing.R2),
                MeanAndSem(hasClasses ? standing.Accuracy : standing.R),
                .. hasClasses ? (string[])[Fraction(standing.Chance.Mean)] : [],
                standing.R2.IsConstant ? $"{standing.R2.Count}, all equal" : $"{standing.R2.Count}",
                Verdict(comparison, standing),
            ]));
    }

    public static Table ByRecording(this Comparison comparison) => new(
        ["Test R² on", .. comparison.Ranked.Select(standing => standing.Name)],
        comparison.Plan.Recordings.Select(string[] (named) =>
            [named.Name, .. comparison.Ranked.Select(standing => MeanAndSem(standing.On(named).R2))]));

    public static Table Costs(this Comparison comparison) => new(
        ["Decoder", "Training (s)", "Predict (µs)", "With learning (µs)", "Weights", "All state"],
        comparison.Ranked.Select(string[] (standing) =>
        [
            standing.Name, Amount(standing.TrainSeconds.Mean), Amount(standing.Cost?.Predict.Mean),
            Amount(standing.Cost?.PredictAndLearn?.Mean),
            Size(standing.Cost?.WeightBytes), Size(standing.Cost?.StateBytes),
        ]));

    /// <summary>What the errors and the test rest on, and what they cannot say.</summary>
    public static IEnumerable<string> ScoreNotes(this Comparison comparison)
    {
        foreach (var named in comparison.LeftOut)
        {
            yield return $"Every trial failed on {named.Name}, so the means leave it out.";
        }

        foreach (var standing in comparison.Standings)
        {
            if (standing.Example?.Timing is { } timing)
            {
                yield return $"{standing.Name} looks ahead of the bin that it is scored on. {timing.Description}";
            }
        }

        if (comparison.Plan.Folds is { } folds)
        {
            yield return $"Each test score is the mean over {folds} folds. Costs and curves are those of the usual split.";
        }

        if (comparison.Plan.Seeds.Count == 1)
        {
            yield return "One seed shows no spread, so there is no error and no test. Use `Seeds: 3` or more.";
            yield break;
        }

        yield return "Mean ± SEM over seeds; each seed gives one sample, its mean over the recordings. " +
            "p is Welch's two-sided t-test on R², uncorrected.";
        yield return "p tells whether a gap outlasts a change of seed, not whether it holds on other recordings.";
        if (comparison.Standings.Any(standing => standing.R2.IsConstant))
        {
            yield return "A decoder whose seeds are all equal is one fixed value. A test then rests on the other's spread " +
                "alone, and two such decoders have no test.";
        }

        if (comparison.Standings.Any(standing => standing.R2.Count < comparison.Plan.Seeds.Count))
        {
            yield return "A seed that failed on any recording is left out of its decoder's mean, which may flatter that decoder.";
        }
    }

    public static string CostNote(this Comparison comparison) =>
        "Training is the mean time for one recording on one thread, beside any other jobs. Steps were timed afterwards, alone. " +
        $"Steps and memory are for {comparison.Widest.Name} ({Count(comparison.Widest.Recording.Channels, "channel")}).";

    private static string Size(long? bytes) => bytes is { } known ? Bytes(known) : "-";

    private static string Verdict(Comparison comparison, Standing standing) => comparison.AgainstBest(standing) switch
    {
        { P: < 0.001 } => "< 0.001",
        { } test => Fraction(test.P),
        null when standing == comparison.Best => "best",
        null => standing.R2.Count == 0 ? "failed" : "no test",
    };
}
