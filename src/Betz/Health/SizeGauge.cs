namespace Betz.Health;

/// <summary>
/// Compares the labels' power with its usual, beyond what the neurons' vigour explains. A learner follows a change of units
/// within
/// seconds, so its own predictions cannot show one.
/// </summary>
internal struct SizeGauge(double binSeconds, bool expectsTraining)
{
    /// <summary>The real recordings stay between 0.14 and 3.5.</summary>
    private const float Least = 0.11f, Most = 4;

    /// <summary>Until a session has shown its own size, the labels are held more loosely to that of the training.</summary>
    private const float FirstLeast = 0.02f, FirstMost = 10;

    private const float MostPower = 40;

    private readonly float recentShare = RestGauge.ShareOf(5, binSeconds), usualShare = RestGauge.ShareOf(60, binSeconds);
    private float recent, usual;
    private int recentBins, usualBins;

    /// <summary>0 at the usual size, and 1 at either limit.</summary>
    public float Suspicion { get; private set; }

    private readonly bool IsKnown => usualBins * usualShare >= 0.5f && usual > 0;

    /// <param name="power">The mean square of a standardised label.</param>
    /// <param name="vigour">See <see cref="RestGauge.Vigour"/>.</param>
    /// <param name="isTrusted">Whether this label may count toward what is usual.</param>
    public void Observe(float power, float vigour, bool isTrusted)
    {
        power = Math.Min(power, MostPower * Math.Max(usual, 1));
        recentBins = Math.Min(recentBins + 1, 1 << 24);
        recent = float.Lerp(recent, power, Math.Max(recentShare, 1f / recentBins));
        if (isTrusted)
        {
            usualBins = Math.Min(usualBins + 1, 1 << 24);
            usual = float.Lerp(usual, power, Math.Max(usualShare, 1f / usualBins));
        }

        var ratio = recent / (IsKnown ? usual : 1);
        var ofSmall = MathF.Log(ratio / Math.Clamp(vigour, 1e-3f, 1)) / MathF.Log(IsKnown ? Least : FirstLeast);
        var ofLarge = MathF.Log(ratio / Math.Max(vigour, 1)) / MathF.Log(IsKnown ? Most : FirstMost);
        var mayJudge = (IsKnown || expectsTraining) && recentBins * recentShare >= 0.5f;
        Suspicion = mayJudge ? Math.Max(0, Math.Max(ofSmall, ofLarge)) : 0;
    }

    public void ForgetRecent()
    {
        recentBins = 0;
        Suspicion = 0;
    }
}
