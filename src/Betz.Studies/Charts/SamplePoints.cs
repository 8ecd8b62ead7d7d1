using Betz.Studies.Statistics;

namespace Betz.Studies.Charts;

internal static class SamplePoints
{
    /// <summary>The mean as a point of a line, with its standard error where it has one.</summary>
    public static LinePoint At(this Sample sample, double x) => new(x, sample.Mean, sample.Count > 1 ? sample.Sem : 0);
}
