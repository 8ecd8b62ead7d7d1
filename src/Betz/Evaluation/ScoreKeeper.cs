using Betz.Numerics;

namespace Betz.Evaluation;

/// <summary>Builds a <see cref="Score"/> bin by bin, in constant memory.</summary>
internal sealed class ScoreKeeper(int outputs, double latencySeconds = 0)
{
    private readonly Axis[] axes = new Axis[outputs];

    public void Add(ReadOnlySpan<float> target, ReadOnlySpan<float> prediction)
    {
        for (var o = 0; o < axes.Length; o++)
        {
            axes[o].Add(target[o], prediction[o]);
        }
    }

    public Score ToScore() =>
        new([.. axes.Select(axis => axis.R)], [.. axes.Select(axis => axis.R2)], WeightedR2(), axes[0].Bins)
        {
            LatencySeconds = latencySeconds,
        };

    private double WeightedR2() =>
        axes.Where(axis => axis.Scatter > 0).Sum(axis => axis.Scatter * axis.R2) / axes.Sum(axis => axis.Scatter);

    private struct Axis
    {
        private Moments targets;
        private Moments predictions;
        private double coScatter;
        private double squaredError;

        public readonly long Bins => targets.Count;

        public readonly double Scatter => targets.Scatter;

        public readonly double R => targets.Scatter == 0 ? double.NaN
            : predictions.Scatter > 0 ? coScatter / Math.Sqrt(targets.Scatter * predictions.Scatter) : 0;

        // A diverged prediction must lose every comparison, where NaN would be left out of the mean.
        public readonly double R2 => targets.Scatter == 0 ? double.NaN
            : double.IsFinite(squaredError) ? 1 - (squaredError / targets.Scatter) : double.NegativeInfinity;

        public void Add(double target, double prediction)
        {
            var fromOldMean = target - targets.Mean;
            targets.Add(target);
            predictions.Add(prediction);
            coScatter += fromOldMean * (prediction - predictions.Mean);
            squaredError += (target - prediction) * (target - prediction);
        }
    }
}
