using Betz.Numerics;

namespace Betz.Studies.Statistics;

/// <summary>Repeated measurements of one quantity.</summary>
internal sealed class Sample
{
    private readonly Moments moments;

    public Sample(IEnumerable<double> values)
    {
        Values = [.. values];
        foreach (var value in Values)
        {
            moments.Add(value);
        }
    }

    public IReadOnlyList<double> Values { get; }

    public int Count => Values.Count;

    /// <summary>NaN when there are no values.</summary>
    public double Mean => Count > 0 ? moments.Mean : double.NaN;

    /// <summary>The standard error of the mean; NaN for fewer than two values, which show no spread.</summary>
    public double Sem => Count > 1 ? Math.Sqrt(moments.Scatter / (Count - 1) / Count) : double.NaN;

    /// <summary>Whether the measurement was repeated and came out the same each time.</summary>
    public bool IsConstant => Sem == 0;
}
