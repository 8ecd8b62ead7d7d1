using System.Runtime.CompilerServices;

namespace Betz.Numerics;

/// <summary>Mean, variance and extremes of a stream, by Welford's update, which a large offset does not upset.</summary>
internal struct Moments
{
    public long Count { get; private set; }

    public double Mean { get; private set; }

    /// <summary>The sum of squared distances from the mean.</summary>
    public double Scatter { get; private set; }

    public double Min { get; private set; }

    public double Max { get; private set; }

    /// <summary>The variance of the values themselves (divided by n).</summary>
    public readonly double Variance => Count > 0 ? Scatter / Count : 0;

    public readonly double Spread => Math.Sqrt(Variance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        (Min, Max) = Count == 0 ? (value, value) : (Math.Min(Min, value), Math.Max(Max, value));
        var before = value - Mean;
        Mean += before / ++Count;
        Scatter += before * (value - Mean);
    }
}
