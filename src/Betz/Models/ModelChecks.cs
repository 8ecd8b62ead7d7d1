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
                ? "learns from reward, not from targets. Use --adapt reward."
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

    public static void RequireTrainable(this Model model)
    {
        if (model.IsInteger)
        {
            throw new InvalidInputException(
                "An integer model learns only as it runs, with --adapt. Train the float model, and quantize it again.");
        }

        if (model.Decoder is not (IOfflineLearner or ITargetLearner or IRewardLearner))
        {
            throw new InvalidInputException(
                "An imported network cannot be trained here. Train it where it was made, or leave out --from.");
        }
    }

    public static void RequireFit(this Model model, Recording recording, bool needsTargets)
    {
        if (recording.Channels != model.Channels)
        {
            throw new InvalidInputException(
                $"The model takes {model.Channels} channels, but the recording has {recording.Channels}. " +
                "Choose the matching ones with --channels, or train a model on this recording.");
        }

        if (needsTargets && recording.Outputs != model.Outputs)
        {
            throw new InvalidInputException(
                $"The model gives {model.Outputs} outputs, but the recording has {recording.Outputs} target columns. " +
                "Choose the matching ones with --targets and --target-columns.");
        }

        if (Duration.Differ(recording.BinSeconds, model.BinSeconds))
        {
            throw new InvalidInputException(
                $"The model works in bins of {Duration.Format(model.BinSeconds)}, but the recording's are " +
                $"{Duration.Format(recording.BinSeconds)}. Bin it alike with --bin, or train a model on this recording.");
        }
    }
}
