namespace Betz.Formats.Variables;

internal static class ClockSteps
{
    /// <summary>The mean of the steps near the median, which neither gaps nor a rounded clock can bias; else 0.</summary>
    public static double Typical(double[] times)
    {
        double[] steps = [.. times.Zip(times.Skip(1), (before, after) => after - before).Where(double.IsFinite).Order()];
        var median = steps.Length == 0 ? 0 : steps[(steps.Length - 1) / 2];
        double[] regular = [.. steps.Where(step => Follows(step, median))];
        return median is > 1e-7 and < 1e9 && regular.Length * 2 > steps.Length ? regular.Average() : 0;
    }

    public static bool Follows(double step, double typical) => Math.Abs(step - typical) < typical / 2;
}
