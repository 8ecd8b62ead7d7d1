using Betz.Decoders;
using Betz.Models;

namespace Betz.Evaluation;

/// <summary>What a model may learn from while it runs.</summary>
public enum Adaptation
{
    /// <summary>Nothing: the model is frozen.</summary>
    None,

    /// <summary>The inputs alone: the scaling follows each channel's mean and variance.</summary>
    Inputs,

    /// <summary>Each bin's target, after its prediction; and the inputs too, if the decoder standardises them.</summary>
    Targets,

    /// <summary>
    /// Only whether each output fell in its target's class; and the inputs, as with <see cref="Targets"/>. The model explores.
    /// </summary>
    Reward,
}

internal static class AdaptationRules
{
    public static bool NeedsTargets(this Adaptation adaptation) => adaptation is Adaptation.Targets or Adaptation.Reward;

    /// <summary>Refuses a model that cannot learn in this way.</summary>
    public static void RequireOf(this Adaptation adaptation, Model model)
    {
        if (adaptation == Adaptation.Targets)
        {
            model.RequireLearner();
        }
        else if (adaptation == Adaptation.Reward)
        {
            model.RequireRewardLearner();
        }
        else if (adaptation == Adaptation.Inputs && model.Spec.Options.InputScaling == InputScaling.None)
        {
            throw new InvalidInputException("An imported network has no input scaling to adapt. Leave out --adapt.");
        }
    }

    /// <summary>Lets the model learn what it may from the target of the bin that it predicted last.</summary>
    /// <returns>Whether it learned.</returns>
    public static bool Teach(this Adaptation adaptation, Model model, ReadOnlySpan<float> target, Span<float> rewards)
    {
        if (adaptation != Adaptation.Reward)
        {
            return adaptation == Adaptation.Targets && model.Learn(target);
        }

        model.Judge(target, rewards);
        return model.Reward(rewards);
    }

    /// <summary>
    /// A rule that takes raw counts learns their drift itself when it has labels. An encoder's slow changes are the signal.
    /// </summary>
    public static bool TracksInputsOf(this Adaptation adaptation, Model model) => adaptation == Adaptation.Inputs
        || (adaptation != Adaptation.None && model.Encoder is null
            && model.Spec.Options.InputScaling == InputScaling.Standardised);
}
