using Betz.Decoders;
using Betz.Evaluation;
using Betz.Studies;

namespace Betz.Cli.Output;

/// <summary>Numbers as people read them. The tool runs in the invariant culture, so none depends on the locale.</summary>
internal static class Figures
{
    public static string Fraction(double value) => Readable.Fraction(value);

    public static string Bytes(double bytes) => Readable.Bytes(bytes);

    public static void PrintTiming(this Terminal terminal, DecoderTiming? timing)
    {
        if (timing is not null)
        {
            terminal.Line(timing.Description);
        }
    }

    public static void PrintScores(this Terminal terminal, IReadOnlyList<string> axes, params (string Name, Score Score)[] scores)
    {
        const int mostAxesShown = 4;
        var shown = axes.Count is > 1 and <= mostAxesShown ? axes.Count : 0;
        terminal.Table(
            ["", "r", "R²", .. axes.Take(shown).Select(axis => $"R² {axis}"), "bins"],
            scores.Select(string[] (row) =>
                [row.Name, Fraction(row.Score.R), Fraction(row.Score.R2), .. row.Score.R2ByAxis.Take(shown).Select(Fraction), $"{row.Score.Bins}"]));
        var still = axes.Where((_, axis) => scores.Any(row => row.Score.Bins > 1 && double.IsNaN(row.Score.R2ByAxis[axis]))).ToList();
        if (still.Count > 0)
        {
            terminal.Warn($"{string.Join(", ", still)} never changes in a scored part, so it has no score and is left out of the mean.");
        }
    }
}
