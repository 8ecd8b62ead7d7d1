using System.Numerics.Tensors;

namespace Betz.Health;

/// <summary>
/// How well predictions have met their labels of late. Both are standardised, and no one wild bin counts for much.
/// </summary>
internal struct Agreement(float share)
{
    /// <summary>A bin's labels and predictions count with at most this mean square between them.</summary>
    private const float MostPower = 6;

    /// <summary>Keeps the small errors of a pause from looking large.</summary>
    private const float Floor = 0.15f;

    private float miss, labelPower, predictionPower;
    private int bins;

    /// <summary>|y − p|² ÷ (|y|² + |p|²): 0 if they are the same, about 1 if unrelated, and 2 if opposed.</summary>
    public readonly float Discord => miss / (labelPower + predictionPower + Floor);

    /// <summary>The labels' mean square over the predictions'.</summary>
    public readonly float PowerRatio => (labelPower + Floor) / (predictionPower + Floor);

    /// <summary>How many of its time constants it has seen.</summary>
    public readonly float Experience => bins * share;

    public void Observe(ReadOnlySpan<float> label, ReadOnlySpan<float> prediction)
    {
        var ofLabel = TensorPrimitives.SumOfSquares(label) / label.Length;
        var ofPrediction = TensorPrimitives.SumOfSquares(prediction) / label.Length;
        var ofMiss = MathF.Pow(TensorPrimitives.Distance(label, prediction), 2) / label.Length;
        var weight = Math.Min(1, MostPower / (ofLabel + ofPrediction));
        bins = Math.Min(bins + 1, 1 << 24);
        var step = Math.Max(share, 1f / bins);
        miss = float.Lerp(miss, weight * ofMiss, step);
        labelPower = float.Lerp(labelPower, weight * ofLabel, step);
        predictionPower = float.Lerp(predictionPower, weight * ofPrediction, step);
    }
}
