using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;

namespace Betz.Live.Loop;

/// <summary>Gives a bin's label to the model in the form that the session's adaptation takes.</summary>
internal sealed class Tutor(Model model, Adaptation adaptation)
{
    private readonly float[] rewards = new float[model.Outputs];

    /// <summary>Whether the model learned from it.</summary>
    public bool Teach(LabelKind kind, ReadOnlySpan<float> label) => (adaptation, kind) switch
    {
        (Adaptation.Targets, LabelKind.Target) => model.Learn(label),
        (Adaptation.Reward, LabelKind.Reward) => model.Reward(label),
        (Adaptation.Reward, LabelKind.Target) => Finite.All(label) && adaptation.Teach(model, label, rewards),
        _ => false,
    };
}
