using System.Text.RegularExpressions;
using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Settings;

namespace Betz.Formats.Binning;

/// <summary>Finds targets that jump by a full turn. Their velocity is taken of the unwrapped angle.</summary>
internal static partial class WrappedAngles
{
    private static readonly double[] Turns = [Math.Tau, 360];

    public static ChosenData Mend(ChosenData data, List<string> notes)
    {
        return data.Targets is { } targets ? data with { Targets = targets.Map((column, _) => Mended(column)) } : data;

        SeriesColumn Mended(SeriesColumn column)
        {
            var length = data.Targets!.Length;
            if (TurnOf(column, length) is not { } turn)
            {
                return column;
            }

            var finding = $"'{column.Name}' wraps around, with jumps of {turn:G3}";
            if (!data.Selection.Differentiates)
            {
                notes.Add(Remark.Warning(
                    $"{finding} that no decoder can follow. Save its sine and cosine as targets, or give `Derive: velocity`."));
                return column;
            }

            notes.Add($"{finding}; it is unwrapped before its velocity is taken.");
            var angles = Unwrapped(column, length, turn);
            return column with { At = sample => angles[sample] };
        }
    }

    private static double? TurnOf(SeriesColumn column, int length)
    {
        var values = Enumerable.Range(0, length).Select(column.At).Where(double.IsFinite);
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values)
        {
            least = Math.Min(least, value);
            most = Math.Max(most, value);
        }

        var turn = Array.Find(Turns, turn => Fills(0, turn) || Fills(-turn / 2, turn));
        if (turn == 0)
        {
            return null;
        }

        // An angle that wraps moves a little or by nearly a turn. Noise of the same range also takes the steps between.
        double[] steps = [.. values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before) / turn)];
        var wraps = steps.Count(step => step > 0.8);
        var between = steps.Count(step => step is > 0.2 and <= 0.8);
        var isEvident = AngleName().IsMatch(column.Name) ? wraps > between : between == 0 && wraps < steps.Length / 10;
        return wraps > 0 && isEvident ? turn : null;

        bool Fills(double start, double turn) =>
            least >= start - (turn / 1000) && most <= start + turn + (turn / 1000) && most - least > 0.8 * turn;
    }

    private static double[] Unwrapped(SeriesColumn column, int length, double turn)
    {
        var angles = new double[length];
        double? previous = null;
        for (var sample = 0; sample < length; sample++)
        {
            var angle = column.At(sample);
            if (double.IsFinite(angle))
            {
                angle -= turn * Math.Round((angle - (previous ?? angle)) / turn);
                previous = angle;
            }

            angles[sample] = angle;
        }

        return angles;
    }

    [GeneratedRegex("angle|heading|direction|orientation|theta|phase|yaw|azimuth|bearing", RegexOptions.IgnoreCase)]
    private static partial Regex AngleName();
}
