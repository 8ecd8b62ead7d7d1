namespace Betz.Health;

/// <summary>
/// Compares the labels' power with its usual, beyond what the neurons' vigour explains. A learner follows a change of units
/// within
/// seconds, so its own predictions cannot show one.
/// </summary>
internal struct SizeGauge(double binSeconds)
{
    /// <summary>The real recordings stay between 0.14 and 3.5.</summary>
    private const float Least = 0.11f, Most = 4;

    private const float MostPower = 40;

    private readonly float recentShare = RestGauge.ShareOf(5, binSeconds), usualShare = RestGauge.ShareOf(60, binSeconds);
    private float recent, usual;
    private int bins;

    /// <summary>0 at the usual size, and 1 at either limit.</summary>
    public float Suspicion { get; private set; }

    /// <param name="power">The mean square of a standardised label.</param>
    /// <param name="vigour">See <see cref="RestGauge.Vigour"/>.</param>
    /// <param name="isTrusted">Whether this label may count toward what is usual.</param>
    public void Observe(float power, float vigour, bool isTrusted)
    {
        power = Math.Min(power, MostPower * Math.Max(usual, 1));
        bins = Math.Min(bins + 1, 1 << 24);
        recent = float.Lerp(recent, power, Math.Max(recentShare, 1f / bins));
        usual = isTrusted ? float.Lerp(usual, power, Math.Max(usualShare, 1f / bins)) : usual;
        if (bins * usualShare < 0.5f || usual <= 0)
        {
            return;
        }

        var ratio = recent / usual;
        var ofSmall = MathF.Log(ratio / Math.Clamp(vigour, 1e-3f, 1)) / MathF.Log(Least);
        var ofLarge = MathF.Log(ratio / Math.Max(vigour, 1)) / MathF.Log(Most);
        Suspicion = Math.Max(0, Math.Max(ofSmall, ofLarge));
    }
}
