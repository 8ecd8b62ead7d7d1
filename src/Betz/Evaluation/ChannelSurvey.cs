using Betz.Models;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>Finds the channels that have changed since a model was trained, and how much it leans on each.</summary>
public static class ChannelSurvey
{
    private const int FewestBins = 20;

    /// <summary>A report for each of the model's channels, in order. The model is left as it is.</summary>
    /// <param name="model">A trained model. Of several training recordings, it remembers the last.</param>
    /// <param name="recording">Without targets, tuning is not judged.</param>
    /// <param name="part">The bins to look at; all of them when null.</param>
    /// <exception cref="InvalidInputException">The recording does not fit, or the model holds no levels.</exception>
    public static IReadOnlyList<ChannelReport> Of(Model model, Recording recording, BinRange? part = null)
    {
        var bins = part ?? new BinRange(0, recording.Bins);
        RequireSuitable(model, recording, bins);
        var levels = ChannelLevel.Of(model, recording, bins);
        var tuning = TuningComparison.Of(model, recording, bins, levels);
        var reliance = RelianceProbe.Shares(model, recording, bins);
        return [.. levels.Select(Report)];

        ChannelReport Report(ChannelLevel level, int channel)
        {
            var (change, isClear) = tuning is null || level.State == ChannelStatus.Silent ? (double.NaN, false) : tuning[channel];
            var state = level.State == ChannelStatus.Ok && isClear ? ChannelStatus.TuningChanged : level.State;
            return new ChannelReport(state, level.Ratio, change, reliance[channel]);
        }
    }

    private static void RequireSuitable(Model model, Recording recording, BinRange part)
    {
        if (!ChannelLevel.AreKnownTo(model))
        {
            var cause = model.Encoder is null ? "it has not been trained here" : "its inputs go through an encoder";
            throw new InvalidInputException(
                $"This model does not hold its channels' levels: {cause}. Use one trained on the inputs as they are.");
        }

        model.RequireFit(recording, needsTargets: recording.Outputs > 0);
        recording.RequirePart(part);
        if (part.Length < FewestBins)
        {
            throw new InvalidInputException($"{part.Length} bins are too few to judge channels by. Give {FewestBins} or more.");
        }
    }
}
