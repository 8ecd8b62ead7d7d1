using MathNet.Numerics.Distributions;

namespace Betz.Studies.Statistics;

/// <summary>The two-sided t-test of two means with unequal variances (Welch 1947).</summary>
internal sealed record WelchTest(double T, double DegreesOfFreedom, double P)
{
    /// <summary>
    /// Null when there is nothing to test against: a sample has fewer than two values, or neither varies. When only one
    /// varies, this is the one-sample t-test of it against the other's value.
    /// </summary>
    public static WelchTest? Of(Sample first, Sample second)
    {
        var (a, b) = (first.Sem * first.Sem, second.Sem * second.Sem);
        if (!(a + b > 0))
        {
            return null;
        }

        var t = (first.Mean - second.Mean) / Math.Sqrt(a + b);
        var freedom = (a + b) * (a + b) / ((a * a / (first.Count - 1)) + (b * b / (second.Count - 1)));
        return new WelchTest(t, freedom, 2 * StudentT.CDF(0, 1, freedom, -Math.Abs(t)));
    }
}
