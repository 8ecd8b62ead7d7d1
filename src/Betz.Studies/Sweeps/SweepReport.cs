using Betz.Studies.Charts;
using Betz.Studies.Pages;

namespace Betz.Studies.Sweeps;

/// <summary>A sweep as people read it. Test scores appear only for the settings that validation chose.</summary>
internal static class SweepReport
{
    public const string ChoiceNote =
        "Settings are chosen by validation R² alone. Scores are means over recordings, ± their standard error over seeds.";

    private const int MostProblems = 20;

    private const int MostRows = 20;

    public static Table Choices(SweepOutcome outcome) => new(
        ["Decoder", "Candidates", "Chosen settings", "Validation R²", "Test R²"],
        outcome.Chosen.Select(score => new[]
        {
            score.Search.Name,
            $"{score.Search.Candidates.Count}",
            score.Search.Varied.Count == 0 ? "-" : score.Search.Describe(score.Candidate),
            Readable.MeanAndSem(score.Validation),
            Readable.MeanAndSem(score.Test),
        }));

    public static IEnumerable<string> Problems(SweepOutcome outcome) => outcome.Problems.Count <= MostProblems
        ? outcome.Problems
        : [.. outcome.Problems.TakeLast(MostProblems), $"And {outcome.Problems.Count - MostProblems} more; see results.csv."];

    public static Page Of(SweepOutcome outcome, string plan, IEnumerable<string> arguments)
    {
        var page = new Page(
            $"Sweep of {Path.GetFileName(plan)}",
            $"{Readable.Count(outcome.Trials.Count, "trial")} on {Readable.Count(outcome.Plan.Recordings.Count, "recording")}");
        if (outcome.Chosen is [var best, ..])
        {
            page.Headline(
                (best.Search.Name, "best on validation"),
                (Readable.Fraction(best.Validation.Mean), "its validation R²"),
                (Readable.Fraction(best.Test.Mean), "its test R²"),
                ($"{outcome.Failures}", "failed trials"));
        }

        Problems(outcome).ToList().ForEach(page.Warning);
        page.Section("Chosen settings");
        page.Table(Choices(outcome));
        page.Note(ChoiceNote);
        foreach (var (index, chosen) in outcome.Chosen.Index())
        {
            page.Section(chosen.Search.Name);
            if (chosen.Search.Candidates.Count > 1)
            {
                AddRanking(page, [.. outcome.Ranking.Where(score => score.Search == chosen.Search)], Pen.At(index));
            }

            page.Settings("All settings of the chosen candidate", chosen.Candidate.AllSettings);
        }

        page.Command(arguments);
        return page;
    }

    private static void AddRanking(Page page, List<CandidateScore> ranking, Pen pen)
    {
        var (search, shown) = (ranking[0].Search, ranking.Take(MostRows).Index().ToList());
        page.Table(new Table(
            ["Rank", .. search.Varied, "Validation R²"],
            shown.Select(string[] (row) =>
            [
                $"{row.Index + 1}",
                .. search.Varied.Select(key => row.Item.Candidate.Settings[key]),
                Readable.MeanAndSem(row.Item.Validation),
            ])));
        var dots = shown.ConvertAll(row => new DotRow($"Rank {row.Index + 1}", pen, row.Item.Validation));
        page.Figure(
            shown.Count < search.Candidates.Count ? $"The best {shown.Count} of {search.Candidates.Count}" : "All candidates",
            "Dots are means, bars their standard errors, and rings single seeds.",
            new DotChart("Validation R²", dots));
    }
}
