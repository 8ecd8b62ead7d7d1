using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Native;

/// <summary>A model with its way of adapting, stepped over arrays of bins. Every check comes before the first step.</summary>
internal sealed class HostedModel(Model model)
{
    private readonly float[] target = new float[model.Outputs];
    private readonly float[] rewards = new float[model.Outputs];
    private Adaptation adaptation;

    public Model Model => model;

    public HostedModel Clone() => new(model.Clone()) { adaptation = adaptation };

    public void Adapt(Adaptation chosen)
    {
        if (!Enum.IsDefined(chosen))
        {
            throw new InvalidInputException($"There is no adaptation {(int)chosen}. Give one of the BETZ_ADAPT constants.");
        }

        chosen.RequireOf(model);
        (adaptation, model.TracksInputs, model.Explores) = (chosen, chosen.TracksInputsOf(model), chosen == Adaptation.Reward);
    }

    public void Predict(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        var bins = Bins(inputs.Length, outputs.Length);
        for (var bin = 0; bin < bins; bin++)
        {
            Predict(bin, inputs, outputs);
        }
    }

    public void Run(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets, Span<float> outputs)
    {
        var bins = Bins(inputs.Length, outputs.Length);
        var teaching = adaptation == Adaptation.Reward ? Adaptation.Reward : Adaptation.Targets;
        teaching.RequireOf(model);
        for (var bin = 0; bin < bins; bin++)
        {
            // Copied first, since a caller may have the predictions overwrite the targets.
            targets.Slice(bin * model.Outputs, model.Outputs).CopyTo(target);
            Predict(bin, inputs, outputs);
            if (Finite.All(target))
            {
                teaching.Teach(model, target, rewards);
            }
        }
    }

    public double Train(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets, int epochs)
    {
        Bins(inputs.Length, targets.Length);
        var recording = new Recording(inputs.ToArray(), model.Channels, targets.ToArray(), model.Outputs, model.BinSeconds);
        return Trainer.Train(model, [recording], new TrainingOptions { Epochs = epochs == 0 ? null : epochs }).Test.R2;
    }

    private void Predict(int bin, ReadOnlySpan<float> inputs, Span<float> outputs) =>
        model.Predict(inputs.Slice(bin * model.Channels, model.Channels), outputs.Slice(bin * model.Outputs, model.Outputs));

    private int Bins(int inputs, int outputs)
    {
        var (bins, rest) = Math.DivRem(inputs, model.Channels);
        return rest == 0 && (long)bins * model.Outputs == outputs ? bins : throw new InvalidInputException(
            $"The model has {model.Channels} inputs and {model.Outputs} outputs a bin, but the arrays have {inputs} and " +
            $"{outputs} values. Give the same whole number of bins in both.");
    }
}
