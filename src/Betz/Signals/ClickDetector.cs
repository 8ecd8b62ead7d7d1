namespace Betz.Signals;

/// <summary>Turns the decoded wish to select into single clicks.</summary>
internal sealed class ClickDetector(double binSeconds)
{
    /// <summary>Long enough that one noisy bin does not click, and too short to be felt.</summary>
    private const double SmoothingSeconds = 0.06;

    private readonly double kept = Math.Exp(-binSeconds / SmoothingSeconds);
    private double wish;
    private double secondsSinceClick = double.PositiveInfinity;
    private bool isHeld;

    /// <summary>
    /// True as the wish rises through the threshold, and not again until it has fallen and the hold-off is over.
    /// </summary>
    public bool Clicks(float decoded, OutputStage stage)
    {
        wish = double.Lerp(decoded, wish, kept);
        secondsSinceClick += binSeconds;
        var wasHeld = isHeld;

        // The gap between the two levels keeps a wish that hovers at the threshold from clicking again and again.
        isHeld = wish >= (wasHeld ? stage.ClickThreshold / 2 : stage.ClickThreshold);
        if (!isHeld || wasHeld || secondsSinceClick < stage.ClickHoldOff.TotalSeconds)
        {
            return false;
        }

        secondsSinceClick = 0;
        return true;
    }

    /// <summary>A click often starts the next trial, so one that is held, and its hold-off, outlast this.</summary>
    public void Restart() => wish = isHeld ? wish : 0;
}
