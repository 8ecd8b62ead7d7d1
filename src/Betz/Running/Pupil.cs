using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Teaching;

namespace Betz.Running;

/// <summary>
/// The model in use or a copy of it, with all that it takes to teach it. Nothing else has a model predict or learn.
/// </summary>
internal sealed class Pupil
{
    private readonly Adaptation adaptation;
    private readonly float[] rewards;

    public Pupil(Model model, RunPolicy policy)
    {
        Model = model;
        adaptation = policy.Adaptation;
        rewards = new float[model.Outputs];
        Prediction = new float[model.Outputs];
        CursorTeacher = adaptation == Adaptation.Cursor
            ? new CursorTeacher(model, new Screen(policy.Workspace, model.InputScaler.Aligner!.Dimensions))
            : null;
    }

    public Model Model { get; }

    public CursorTeacher? CursorTeacher { get; }

    public float[] Prediction { get; }

    /// <summary>
    /// A bin that is not <paramref name="followed"/> is kept from the input scaling, whatever the model's switch says.
    /// </summary>
    public void Predict(ReadOnlySpan<float> input, bool leavesOut, bool followed)
    {
        var tracks = Model.TracksInputs;
        Model.TracksInputs = tracks && followed;
        Model.Predict(input, Prediction, leavesOut);
        Model.TracksInputs = tracks;
    }

    /// <summary>Predicts a bin that the model in use has predicted, so as to learn from it.</summary>
    public void Repeat(RunBin bin, bool tracks)
    {
        if (bin.Is(BinFacts.Restarts))
        {
            Model.Reset();
        }

        Model.TracksInputs = tracks;
        Model.Explores = bin.Is(BinFacts.Explored);
        Model.Predict(bin.Seen, Prediction, bin.Is(BinFacts.LeavesOut));
        (Model.Decoder as ITrialKeeper)?.AdoptTrial(bin.Trial);
    }

    public bool LearnsFrom(LabelKind kind) => (adaptation, kind)
        is (Adaptation.Targets or Adaptation.Reward, LabelKind.Target) or (Adaptation.Reward, LabelKind.Reward);

    /// <summary>Takes each bin once, after its prediction. Returns whether it gave a lesson.</summary>
    public bool Teach(RunBin bin, bool mayLearn) =>
        CursorTeacher?.Observe(bin, mayLearn) ?? (mayLearn && Teach(bin.LabelKind, bin.Label));

    public bool Teach(LabelKind kind, ReadOnlySpan<float> label)
    {
        if (!LearnsFrom(kind))
        {
            return false;
        }

        if (adaptation == Adaptation.Targets)
        {
            return Model.Learn(label);
        }

        if (kind == LabelKind.Target)
        {
            Model.Judge(label, rewards);
        }

        return Model.Reward(kind == LabelKind.Target ? rewards : label);
    }

    /// <summary>Takes on all of another model's state.</summary>
    public void Become(Model other)
    {
        Model.CopyStateFrom(other);
        CursorTeacher?.Forget();
    }

    /// <summary>Takes on what another model has learned, and keeps its own activity, so that the output does not jump.</summary>
    public void LearnFrom(Model other)
    {
        Model.CopyLearnedFrom(other);
        CursorTeacher?.Forget();
    }
}
