using Betz.State;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>
/// How much experience the decoder can still trust, in learning steps. It grows by one a step and melts when the errors jump.
/// A young decoder averages briefly, steps boldly and learns without noise; an old one does the opposite.
/// </summary>
internal sealed class Maturity(CascadeSettings options, DecoderState state, BinTiming timing)
{
    /// <summary>The weights that predict are an average over about the last eighth of the decoder's age.</summary>
    private const double AgePerSpan = 8;

    /// <summary>Recent errors must be this many times the usual before they count as a change in the signal.</summary>
    private const double Alarming = 2;

    private const int Age = 0, RecentError = 1, RecentPower = 2, UsualError = 3;

    private readonly double[] values = state.Array<double>("maturity", 4, StateRole.Learning);
    private readonly double oldest = OldestAge(options);
    private readonly double recentShare = RecentShare(options, timing);

    /// <summary>The share of the learned weights that enters the average in one bin.</summary>
    public float AverageShare => (float)(timing.Pace * AgePerSpan / (values[Age] + AgePerSpan));

    /// <summary>From 0 for a new decoder to 1 after about four minutes.</summary>
    public float NoiseStrength => (float)Math.Min(1, values[Age] / 5000);

    /// <summary>The readout has the most to learn at first, and later only adds noise.</summary>
    public float ReadoutRate => (float)(0.006 + (0.03 / (1 + (values[Age] / 8000))));

    public static double OldestAge(CascadeSettings options) => AgeOf(options.Average);

    /// <summary>The share of one bin in the recent errors.</summary>
    public static float RecentShare(CascadeSettings options, BinTiming timing) =>
        options.Surprise > TimeSpan.Zero ? 1 - timing.Decay(options.Surprise) : 0;

    /// <summary>Takes the age back to the one whose average spans <see cref="CascadeSettings.NewDay"/>.</summary>
    public void Rejuvenate()
    {
        if (options.NewDay > TimeSpan.Zero)
        {
            values[Age] = Math.Min(values[Age], AgeOf(options.NewDay));
        }
    }

    /// <summary>Takes in a bin's mean squared error and mean squared target, both standardised.</summary>
    public void Observe(float error, float power)
    {
        values[Age] = Math.Min(values[Age] + timing.Pace, oldest);
        values[RecentError] += recentShare * (Math.Min(error, 4) - values[RecentError]);
        values[RecentPower] += recentShare * (Math.Min(power, 16) - values[RecentPower]);

        // Vigorous movement has large errors without anything being wrong.
        var relative = values[RecentError] / (values[RecentPower] + 0.5);
        var usualShare = Math.Max(recentShare / 30, Math.Min(1, 4 * timing.Pace / values[Age]));
        values[UsualError] += usualShare * (relative - values[UsualError]);
        var alarm = Math.Clamp((relative / (values[UsualError] + 0.005)) - Alarming, 0, 1);
        values[Age] = Math.Max(values[Age] * (1 - Math.Min(0.5, 20 * recentShare * alarm)), Math.Min(values[Age], 800));
    }

    private static double AgeOf(TimeSpan span) => AgePerSpan * span.TotalSeconds / BinTiming.StepSeconds;
}
