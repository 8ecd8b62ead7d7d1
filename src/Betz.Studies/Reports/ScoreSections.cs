using Betz.Evaluation;
using Betz.Studies.Charts;
using Betz.Studies.Pages;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>The parts of a report that a score has only with classes, trials or folds. Without them, each adds nothing.</summary>
internal static class ScoreSections
{
    public static void Classes(this Page page, string part, Score score)
    {
        if (score.Classes is { Count: > 0 } classes)
        {
            page.Section("Classes");
            page.Figure(
                "Confusion",
                $"The {classes.Count} {(classes.CountsTrials ? "trials" : "bins")} of the {part} part. Darker is a larger " +
                "share of its row. Chance is the accuracy of always answering with the most frequent class.",
                new ConfusionChart(classes));
        }
    }

    public static void Trials(this Page page, string part, Score score)
    {
        LinePoint[] points =
            [.. score.ByTrial.Select(trial => new LinePoint(trial.Key, trial.Value.Classes?.Accuracy ?? trial.Value.R2))];
        if (points.Count(point => double.IsFinite(point.Y)) > 1 && score.Classes is not { CountsTrials: true })
        {
            page.Figure(
                "Trial by trial",
                $"The trials of the {part} part." + (score.Classes is null ? " Each R² is about that trial's own mean." : ""),
                new LineChart("Trial", score.Classes is null ? "R²" : "Accuracy", [new Line(part, Pen.At(0), points)])
                {
                    Counted = true,
                    Height = 220,
                });
        }
    }

    public static void Folds(this Page page, IReadOnlyList<Score>? byFold)
    {
        if (byFold is null)
        {
            return;
        }

        page.Section("Folds");
        page.Note("Each fold is a stretch of the whole recording, scored by a model that was trained on the others.");
        page.Table(new Table(
            ["Fold", .. byFold[0].Classes is null ? (string[])["r", "R²"] : ["Accuracy", "Chance"]],
            [.. byFold.Select((score, at) => Row($"{at + 1}", score)), Row("Mean", Score.MeanOf(byFold))]));

        static string[] Row(string name, Score score) =>
            [name, Fraction(score.Classes?.Accuracy ?? score.R), Fraction(score.Classes?.Chance ?? score.R2)];
    }
}
