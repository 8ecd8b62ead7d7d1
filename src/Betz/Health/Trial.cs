using System.Numerics.Tensors;

namespace Betz.Health;

/// <summary>The recent errors of a candidate, of the model in use, and of the labels' own mean.</summary>
internal sealed class Trial(int outputs, double binSeconds)
{
    /// <summary>A candidate must have less than these shares of the other two's errors.</summary>
    private const float ShareOfMeans = 0.85f, ShareOfIncumbents = 0.8f;

    private readonly float[] mean = new float[outputs];

    /// <summary>Fine bins bring many labels in a short time, but they are not independent.</summary>
    private readonly float share = RestGauge.ShareOf(Math.Clamp(150 * binSeconds, 3, 10), binSeconds);

    private float ofCandidate, ofIncumbent, ofMean;
    private long bins;

    public double Seconds => bins * binSeconds;

    public bool IsProved => bins * share >= 1
        && ofCandidate < ShareOfMeans * ofMean && ofCandidate < ShareOfIncumbents * ofIncumbent;

    public void Begin() => bins = 0;

    public void Observe(ReadOnlySpan<float> label, ReadOnlySpan<float> candidate, ReadOnlySpan<float> incumbent)
    {
        var step = Math.Max(share, 1f / ++bins);
        TensorPrimitives.Lerp(mean, label, step, mean);
        ofCandidate = float.Lerp(ofCandidate, SquareMiss(label, candidate), step);
        ofIncumbent = float.Lerp(ofIncumbent, SquareMiss(label, incumbent), step);
        ofMean = float.Lerp(ofMean, SquareMiss(label, mean), step);
    }

    // A candidate that has diverged must lose, and must not leave a NaN behind.
    private static float SquareMiss(ReadOnlySpan<float> label, ReadOnlySpan<float> guess) =>
        float.MinNumber(MathF.Pow(TensorPrimitives.Distance(label, guess), 2), 1e6f);
}
