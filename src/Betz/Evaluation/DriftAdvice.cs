using Betz.Models;

namespace Betz.Evaluation;

/// <summary>Tells when a frozen model scores badly because its inputs have moved, by trying the remedy.</summary>
internal static class DriftAdvice
{
    /// <summary>The root mean square over the channels, in their units. Within a day, real arrays move less.</summary>
    private const double MovedDistance = 0.25;

    private const double WorthwhileGain = 0.1;

    public static string? For(Model model, Playback frozen, Score score)
    {
        if (!ChannelLevel.AreKnownTo(model))
        {
            return null;
        }

        var levels = ChannelLevel.Of(model, frozen.Recording, frozen.Part).Where((_, c) => !frozen.Dropped.Contains(c));
        var distance = Math.Sqrt(levels.Average(level => level.Distance * level.Distance));
        if (distance < MovedDistance)
        {
            return null;
        }

        var following = frozen with { Policy = frozen.Policy with { Adaptation = Adaptation.Inputs } };
        var r2 = following.Run(model.Clone()).R2;
        return r2 >= score.R2 + WorthwhileGain
            ? $"The inputs have moved since training, by {distance:F2} of a channel's spread. `Adapt: inputs` follows them " +
                $"without labels, and gives R² {r2:F2} here in place of {score.R2:F2}. 'betz channels' shows which moved."
            : null;
    }
}
