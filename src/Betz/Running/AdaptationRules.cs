using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;

namespace Betz.Running;

/// <summary>What each way of adapting asks of a model.</summary>
internal static class AdaptationRules
{
    public static bool NeedsTargets(this Adaptation adaptation) => adaptation is Adaptation.Targets or Adaptation.Reward;

    /// <summary>The way in which a model learns from labels bin by bin, if it does.</summary>
    public static Adaptation OwnAdaptation(this Model model) =>
        model.CanLearn ? Adaptation.Targets : model.CanLearnFromReward ? Adaptation.Reward : Adaptation.None;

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
        else if (adaptation == Adaptation.Cursor)
        {
            model.RequireAligner();
        }
        else if (adaptation == Adaptation.Inputs && model.Spec.Options.InputScaling == InputScaling.None)
        {
            throw new InvalidInputException("An imported network has no input scaling to adapt. Leave out `Adapt`.");
        }
    }

    /// <summary>
    /// A rule that takes raw counts learns their drift itself when it has labels. An encoder's slow changes are the signal.
    /// </summary>
    public static bool TracksInputsOf(this Adaptation adaptation, Model model) => adaptation == Adaptation.Inputs
        || (adaptation.NeedsTargets() && model.Encoder is null
            && model.Spec.Options.InputScaling == InputScaling.Standardised);
}
