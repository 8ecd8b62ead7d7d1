using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Betz.Numerics;

namespace Betz.Health;

/// <summary>
/// Tells whether the neurons have changed since the labels became suspect. Wrong labels can be perfectly learnable, but
/// they leave
/// the neurons as they were. A true change shows in the channels' rates, or else in their correlations: two halves of the array,
/// each read by its old tuning, then no longer tell the same story.
/// </summary>
internal sealed class NeuronWatch
{
    private const int MostAxes = 4;

    /// <summary>The mean square shift of the channels, in standard deviations, that no change of behaviour gives.</summary>
    private const float LargeShift = 0.15f;

    /// <summary>The share of the halves' usual covariance under which their tuning has changed.</summary>
    private const float ShareOfAccord = 0.3f;

    private readonly Matrix tuning;
    private readonly float[] usualMean, trialMean, unit, deviation;
    private readonly float[] firstHalf = new float[MostAxes], secondHalf = new float[MostAxes];
    private readonly float usualShare, smoothShare;
    private float usualAccord, trialAccord;
    private int usualBins, trialBins;

    public NeuronWatch(int channels, int outputs, double binSeconds)
    {
        tuning = new Matrix(Math.Min(outputs, MostAxes), channels);
        usualMean = new float[channels];
        trialMean = new float[channels];
        unit = new float[channels];
        deviation = new float[channels];
        usualShare = RestGauge.ShareOf(60, binSeconds);
        smoothShare = RestGauge.ShareOf(0.1, binSeconds);
    }

    public bool HaveChanged
    {
        get
        {
            // With so little seen before the doubt, this is a new day, on which anything may have changed.
            if (usualBins * usualShare < 0.1f)
            {
                return true;
            }

            TensorPrimitives.Subtract(trialMean, usualMean, deviation);
            TensorPrimitives.Divide(deviation, unit, deviation);
            var shift = TensorPrimitives.SumOfSquares(deviation) / deviation.Length;
            return shift > LargeShift || trialAccord < ShareOfAccord * usualAccord;
        }
    }

    /// <summary>Learns what is usual from a bin whose label is trusted.</summary>
    public void ObserveTrusted(ReadOnlySpan<float> bin, ReadOnlySpan<float> label, ReadOnlySpan<float> scale)
    {
        scale.CopyTo(unit);
        usualBins = Math.Min(usualBins + 1, 1 << 24);
        var share = Math.Max(usualShare, 1f / usualBins);
        Follow(usualMean, bin, share);

        // The first estimates of the tuning are mostly noise, so the accord forgets them sooner.
        usualAccord = float.Lerp(usualAccord, Accord(bin, usualMean), Math.Min(1, 3 * share));
        for (var axis = 0; axis < tuning.Rows; axis++)
        {
            TensorPrimitives.Multiply(tuning.Row(axis), 1 - share, tuning.Row(axis));
            TensorPrimitives.MultiplyAdd(deviation, share * Math.Clamp(label[axis], -3, 3), tuning.Row(axis), tuning.Row(axis));
        }
    }

    public void BeginTrial()
    {
        trialBins = 0;
        usualMean.CopyTo(trialMean, 0);
    }

    public void ObserveTrial(ReadOnlySpan<float> bin)
    {
        if (usualBins > 0)
        {
            var share = Math.Max(2 * usualShare, 1f / ++trialBins);
            Follow(trialMean, bin, share);
            trialAccord = float.Lerp(trialAccord, Accord(bin, trialMean), share);
        }
    }

    public void Forget() => usualBins = 0;

    private static void Follow(float[] mean, ReadOnlySpan<float> bin, float share)
    {
        var means = MemoryMarshal.Cast<float, Vector<float>>(mean.AsSpan());
        var values = MemoryMarshal.Cast<float, Vector<float>>(bin);
        for (var i = 0; i < means.Length; i++)
        {
            var moved = Vector.Lerp(means[i], values[i], new(share));
            means[i] = Vector.ConditionalSelect(Vector.IsFinite(values[i]), moved, means[i]);
        }

        for (var c = means.Length * Vector<float>.Count; c < mean.Length; c++)
        {
            mean[c] = float.IsFinite(bin[c]) ? float.Lerp(mean[c], bin[c], share) : mean[c];
        }
    }

    /// <summary>The product of what the two halves show. It leaves the standardised bin in <see cref="deviation"/>.</summary>
    private float Accord(ReadOnlySpan<float> bin, float[] mean)
    {
        TensorPrimitives.Subtract(bin, mean, deviation);
        TensorPrimitives.Divide(deviation, unit, deviation);
        Finite.Limit(deviation, SignalGuard.LevelLimit);
        var half = deviation.Length / 2;
        var accord = 0f;
        for (var axis = 0; axis < tuning.Rows; axis++)
        {
            var row = tuning.Row(axis);
            firstHalf[axis] =
                float.Lerp(firstHalf[axis], TensorPrimitives.Dot(row[..half], deviation.AsSpan(..half)), smoothShare);
            secondHalf[axis] =
                float.Lerp(secondHalf[axis], TensorPrimitives.Dot(row[half..], deviation.AsSpan(half..)), smoothShare);
            accord += firstHalf[axis] * secondHalf[axis];
        }

        return accord;
    }
}
