using System.Diagnostics;
using System.Numerics.Tensors;

namespace Betz.Evaluation;

/// <summary>Durations in microseconds.</summary>
internal sealed record Latencies(double Mean, double P50, double P99, double Max)
{
    /// <summary>Summarises <see cref="Stopwatch"/> ticks, and sorts them in passing.</summary>
    public static Latencies FromTicks(Span<long> ticks)
    {
        ticks.Sort();
        var microseconds = 1e6 / Stopwatch.Frequency;
        return new Latencies(
            microseconds * TensorPrimitives.Sum<long>(ticks) / ticks.Length,
            microseconds * ticks[ticks.Length / 2],
            microseconds * ticks[(int)(0.99 * (ticks.Length - 1))],
            microseconds * ticks[^1]);
    }
}
