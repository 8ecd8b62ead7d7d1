using Betz.Studies.Charts;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>The table and the charts that the studies of arms share.</summary>
internal static class ArmFindings
{
    public const string Spread = "Means over the recordings; bars and bands are the standard error over seeds.";

    /// <summary>A row for each arm. With a <paramref name="condition"/>, each is tested against its decoder's first.</summary>
    public static void Scores(this Findings findings, IReadOnlyList<ArmResult> results, string? condition)
    {
        (string, string)[] conditions = condition is null ? [] : [("condition", condition)];
        findings.Table(
            "scores",
            "Test scores, with learning off",
            [("decoder", "Decoder"), .. conditions, ("r", "r"), ("r2", "R²"), ("validation_r2", "Validation R²"), ("p", "p")],
            results.Select(Row));
        findings.Note(
            $"p is Welch's test of R² over seeds, against the first row{(condition is null ? "" : " of the decoder")}. " +
            "It needs two seeds or more, and is not corrected for the number of rows.");

        Cell[] Row(ArmResult result)
        {
            var (arm, scores) = result;
            var first = results.First(other => condition is null || other.Scores.Name == scores.Name);
            var p = ReferenceEquals(first, result) ? null : WelchTest.Of(scores.R2, first.Scores.R2)?.P;
            Cell[] names = condition is null ? [scores.Name] : [scores.Name, arm.Condition];
            return [.. names, scores.R, scores.R2, scores.ValidationR2, p ?? double.NaN];
        }
    }

    public static void Dots(this Findings findings, IReadOnlyList<ArmResult> results, Func<Arm, string> name)
    {
        var decoders = results.Select(result => result.Scores.Name).Distinct().ToList();
        findings.Figure("Test R²", Spread, new DotChart("Test R²", [.. results.Select(result =>
            new DotRow(name(result.Arm), Pen.At(decoders.IndexOf(result.Scores.Name)), result.Scores.R2))]));
    }

    /// <summary>A line for each decoder, whose arms lie at these places in turn.</summary>
    public static void Curves(
        this Findings findings, IReadOnlyList<ArmResult> results, string title, IReadOnlyList<double> places) =>
        findings.Figure("Test correlation", Spread, new LineChart(title, "Test r",
        [
            .. results.GroupBy(result => result.Scores.Name).Select((own, index) => new Line(
                own.Key, Pen.At(index), [.. own.Zip(places, (result, x) => result.Scores.R.At(x))])),
        ]));
}
