using Betz.Live.Watching;

namespace Betz.Live.Keeping;

/// <summary>
/// Judges the stretch between two checkpoints. It goes by the worst moment, since a model that learns wrong labels soon fits
/// them, and its error at the end looks well.
/// </summary>
internal sealed class TroubleWatch(RecentError error, Func<bool> isAlarmed)
{
    /// <summary>In R². A ratio of errors would take a good model's ordinary ups and downs for trouble.</summary>
    private const double Tolerance = 0.2;

    /// <summary>How far a calm stretch moves what counts as usual. A slow decline must not carry that along at once.</summary>
    private const double Pull = 0.25;

    private double usual = double.NaN, worst;
    private bool wasAlarmed;

    public void Observe()
    {
        wasAlarmed |= isAlarmed();
        worst = error.Relative > worst ? error.Relative : worst;

        // Targets that hardly move, as at rest, give a huge share, which would excuse anything later.
        if (double.IsNaN(usual) && !wasAlarmed && double.IsFinite(error.Relative))
        {
            usual = Math.Min(error.Relative, 1);
        }
    }

    /// <summary>Ends a stretch, and returns whether it had no alarm and no unusual error.</summary>
    public bool Conclude()
    {
        Observe();
        var wasCalm = !wasAlarmed && !(worst > usual + Tolerance);
        if (wasCalm && worst > 0 && double.IsFinite(worst))
        {
            usual += Pull * (worst - usual);
        }

        Restart();
        return wasCalm;
    }

    public void Restart() => (worst, wasAlarmed) = (0, false);
}
