using Betz.Decoders;
using Betz.Evaluation;
using static Betz.Studies.Readable;

namespace Betz.Cli.Output;

internal static class ScoreOutput
{
    public static void PrintTiming(this Terminal terminal, DecoderTiming? timing)
    {
        if (timing is not null)
        {
            terminal.Line(timing.Description);
        }
    }

    public static void PrintScores(this Terminal terminal, IReadOnlyList<string> axes, params (string Name, Score Score)[] scores)
    {
        if (scores.All(row => row.Score.Classes is not null))
        {
            terminal.PrintAccuracies(scores);
            return;
        }

        const int mostAxesShown = 4;
        var shown = axes.Count is > 1 and <= mostAxesShown ? axes.Count : 0;
        terminal.Table(
            ["", "r", "R²", .. axes.Take(shown).Select(axis => $"R² {axis}"), "bins"],
            scores.Select(string[] (row) =>
            [
                row.Name, Fraction(row.Score.R), Fraction(row.Score.R2), .. row.Score.R2ByAxis.Take(shown).Select(Fraction),
                $"{row.Score.Bins}",
            ]));
        var scored = scores.Select(row => row.Score).Where(score => score.Bins > 1);
        var still = axes.Where((_, axis) => scored.Any(score => double.IsNaN(score.R2ByAxis[axis]))).ToList();
        if (still.Count > 0)
        {
            terminal.Warn(
                $"{string.Join(", ", still)} never changes in a scored part, so it has no score and is left out of the mean.");
        }
    }

    private static void PrintAccuracies(this Terminal terminal, (string Name, Score Score)[] scores) => terminal.Table(
        ["", "accuracy", "chance", scores[0].Score.Classes!.CountsTrials ? "trials" : "bins"],
        from row in scores
        let classes = row.Score.Classes!
        select new[] { row.Name, Fraction(classes.Accuracy), Fraction(classes.Chance), $"{classes.Count}" });
}
