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

    public static void RequireAligner(this Model model)
    {
        var axes = model.Output.MovementAxes(model.Outputs).Length;
        var problem = model.InputScaler.Aligner?.Dimensions == axes ? null
            : model.IsInteger ? "it is an integer model. Use the float model that it was made from"
            : model.Encoder is not null ? "its inputs go through an encoder. Train one on spike counts"
            : axes is 0 or > Aligner.MostAxes ? $"it has {axes} outputs of movement. Train one with 1 to {Aligner.MostAxes}"
            : model.Spec.Options.InputScaling == InputScaling.None ? "it was trained elsewhere. Train one here"
            : "it does not hold its channels' tuning, which training measures. Train it again, or go on with `From`, on " +
                "movement along every axis";
        if (problem is not null)
        {
            throw new InvalidInputException($"This model cannot adapt from the cursor: {problem}.");
        }
    }

    /// <summary>Refuses a model whose aligner would be lost in another form.</summary>
    public static void RequireUnturned(this Model model)
    {
        if (model.InputScaler.Aligner is { HasTurned: true })
        {
            throw new InvalidInputException(
                "This model has adapted from the cursor, in a stage that integer models and NIR graphs lack. First train it on " +
                "a recording of today, with `From`.");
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
        if (!fits || model.Output.Click != other.Output.Click || Duration.Differ(model.BinSeconds, other.BinSeconds))
        {
            throw new InvalidInputException($"That model has {Sizes(model)}, in place of {Sizes(other)}.");
        }

        static string Sizes(Model one) => $"{one.Channels} channels, {one.Outputs} outputs and bins of " +
            Duration.Format(one.BinSeconds) + (one.LatencyBins > 0 ? $", and looks {one.LatencyBins} ahead" : "") +
            (one.Output.Click is { } click ? $", with output {click + 1} as a click" : "");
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
