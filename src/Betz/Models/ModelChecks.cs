using Betz.Decoders;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Models;

/// <summary>Refuses what a model cannot do, or would misread, before any work is spent on it.</summary>
internal static class ModelChecks
{
    public static void RequireLearner(this Model model)
    {
        if (!model.CanLearn)
        {
            throw new InvalidInputException($"The decoder '{model.DecoderName}' " + (model.CanLearnFromReward
                ? "learns from reward, not from targets. Use `Adapt: reward`."
                : "cannot learn from targets bin by bin. Use one that 'betz decoders' lists as online."));
        }
    }

    public static void RequireRewardLearner(this Model model)
    {
        if (!model.CanLearnFromReward)
        {
            throw new InvalidInputException(
                $"The decoder '{model.DecoderName}' cannot learn from reward. " +
                "Use one that 'betz decoders' lists as learning from reward.");
        }
    }

    public static void RequireRewards(ReadOnlySpan<float> rewardByAxis)
    {
        foreach (var reward in rewardByAxis)
        {
            if (reward is not (0 or 1 or float.NaN))
            {
                throw new InvalidInputException($"A reward was {reward}. Give 1 for right, 0 for wrong, or NaN for unknown.");
            }
        }
    }

    public static void RequireTrainable(this Model model)
    {
        if (model.IsInteger)
        {
            throw new InvalidInputException(
                "An integer model learns only as it runs, with `Adapt`. Train the float model, and quantize it again.");
        }

        if (model.Decoder is not (IOfflineLearner or ITargetLearner or IRewardLearner))
        {
            throw new InvalidInputException(
                "An imported network cannot be trained here. Train it where it was made, or leave out `From`.");
        }
    }

    /// <summary>Refuses a model that cannot take another's place in a running rig.</summary>
    public static void RequireSizesOf(this Model model, Model other)
    {
        var fits = (model.Channels, model.Outputs, model.LatencyBins) == (other.Channels, other.Outputs, other.LatencyBins);
        if (!fits || Duration.Differ(model.BinSeconds, other.BinSeconds))
        {
            throw new InvalidInputException($"That model has {Sizes(model)}, in place of {Sizes(other)}.");
        }

        static string Sizes(Model one) => $"{one.Channels} channels, {one.Outputs} outputs and bins of " +
            Duration.Format(one.BinSeconds) + (one.LatencyBins > 0 ? $", and looks {one.LatencyBins} ahead" : "");
    }

    public static void RequireFit(this Model model, Recording recording, bool needsTargets)
    {
        if (recording.Channels != model.Channels)
        {
            throw new InvalidInputException(
                $"The model takes {model.Channels} channels, but the recording has {recording.Channels}. " +
                "Choose the matching ones with `Channels`, or train a model on this recording.");
        }

        if (needsTargets && recording.Outputs != model.Outputs)
        {
            throw new InvalidInputException(
                $"The model gives {model.Outputs} outputs, but the recording has {recording.Outputs} target columns. " +
                "Choose the matching ones with `Targets` and `TargetColumns`.");
        }

        if (Duration.Differ(recording.BinSeconds, model.BinSeconds))
        {
            throw new InvalidInputException(
                $"The model works in bins of {Duration.Format(model.BinSeconds)}, but the recording's are " +
                $"{Duration.Format(recording.BinSeconds)}. Bin it alike with `Bin`, or train a model on this recording.");
        }
    }
}
