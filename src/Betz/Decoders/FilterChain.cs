using System.Numerics;
using Betz.Numerics;

namespace Betz.Decoders;

/// <summary>
/// Leaky integrators in series. Each stage peaks later than the one before, which makes the stages a smooth delay line. Gains
/// are such that white noise of unit variance has unit variance in every stage.
/// </summary>
internal sealed class FilterChain
{
    private readonly float[] decays;
    private readonly float[] gains;

    public FilterChain(IEnumerable<float> decays)
    {
        this.decays = [.. decays];
        gains = UnitVarianceGains(this.decays);
    }

    public int Stages => decays.Length;

    public ReadOnlySpan<float> Decays => decays;

    public ReadOnlySpan<float> Gains => gains;

    /// <summary>Advances one row of <paramref name="stages"/> per stage, from a padded input.</summary>
    public void Advance(Matrix stages, ReadOnlySpan<float> input)
    {
        var source = input.Vectors();
        for (var f = 0; f < decays.Length; f++)
        {
            var stage = stages.PaddedRow(f).Vectors();
            var (decay, gain) = (new Vector<float>(decays[f]), new Vector<float>(gains[f]));
            for (var i = 0; i < stage.Length; i++)
            {
                stage[i] = Fading.Cut((decay * stage[i]) + (gain * source[i]));
            }

            source = stage;
        }
    }

    // Stage 0 is the noise itself. With c(f, j) the stationary covariance of two stages and l(j) that of stage f one bin
    // earlier with stage j: l(j) = d(j) c(f, j) + g(j) l(j − 1), and c(f, j) = d(f) l(j) + g(f) c(f − 1, j).
    private static float[] UnitVarianceGains(float[] decays)
    {
        var gains = new float[decays.Length];
        double[] before = [1];
        for (var f = 0; f < decays.Length; f++)
        {
            double decay = decays[f], lagged = 0;
            var covariance = new double[f + 2];
            covariance[0] = before[0];
            for (var j = 1; j <= f; j++)
            {
                covariance[j] = ((decay * gains[j - 1] * lagged) + before[j]) / (1 - (decay * decays[j - 1]));
                lagged = (decays[j - 1] * covariance[j]) + (gains[j - 1] * lagged);
            }

            var gain = Math.Sqrt((1 - (decay * decay)) / (1 + (2 * decay * lagged)));
            before = [.. covariance[..^1].Select(value => gain * value), 1];
            gains[f] = (float)gain;
        }

        return gains;
    }
}
