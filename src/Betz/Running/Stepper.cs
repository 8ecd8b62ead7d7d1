using Betz.Decoders;
using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Teaching;

namespace Betz.Running;

/// <summary>
/// The runner's hold on one model: it predicts, and then learns. A decoder can learn only from the bin that it has just
/// predicted, so late labels go to a follower, a copy that runs that far behind and hands its weights forward.
/// </summary>
internal sealed class Stepper
{
    /// <summary>Handing weights forward costs about as much as two steps.</summary>
    private const double HandOverSeconds = 0.25;

    private readonly RunPolicy policy;
    private readonly Model? follower;
    private readonly DivergenceGuard? divergence;
    private readonly float[] scratch;
    private readonly int binsPerHandOver;
    private int binsSinceHandOver;
    private bool followerIsAhead;

    public Stepper(Model model, RunPolicy policy)
    {
        policy.Adaptation.RequireOf(model);
        Model = model;
        this.policy = policy;
        follower = policy.LabelDelay > TimeSpan.Zero && policy.Adaptation.NeedsTargets() ? model.Clone() : null;
        CursorTeacher = policy.Adaptation == Adaptation.Cursor
            ? new CursorTeacher(model, new Screen(policy.Workspace, model.InputScaler.Aligner!.Dimensions))
            : null;
        divergence = policy.FallsBack ? new DivergenceGuard(model) : null;
        Health = policy.Watches ? new HealthMonitor(model) : null;
        scratch = new float[model.Outputs];
        binsPerHandOver = (int)Math.Max(1, HandOverSeconds / model.BinSeconds);
        SetSwitches(adapts: true);
    }

    public Model Model { get; }

    public HealthMonitor? Health { get; }

    public CursorTeacher? CursorTeacher { get; }

    /// <summary>Fallbacks since the model last ran soundly for a while.</summary>
    public int FallbacksInARow => divergence?.Streak ?? 0;

    public void SetSwitches(bool adapts)
    {
        Model.TracksInputs = adapts && (policy.TracksInputs ?? policy.Adaptation.TracksInputsOf(Model));
        Model.Explores = adapts && (policy.Explores ?? policy.Adaptation == Adaptation.Reward);
    }

    /// <summary>False if the model has diverged, and should fall back.</summary>
    public bool Predict(ReadOnlySpan<float> input, bool leavesOut, Span<float> prediction, bool learning)
    {
        Model.Predict(input, prediction, leavesOut);
        return divergence?.Accepts(prediction, learning) ?? true;
    }

    /// <summary>Notes what the follower must know of the last prediction to repeat it.</summary>
    public void Describe(RunBin bin)
    {
        bin.Mark(BinFacts.Sound, Model.AwaitsLabel);
        bin.Mark(BinFacts.Teachable, Model.AwaitsLabel && !bin.Is(BinFacts.Frozen));
        if (follower is not null)
        {
            bin.Mark(BinFacts.Tracked, Model.TracksInputs);
            bin.Mark(BinFacts.Explored, Model.Explores);
            (Model.Decoder as ITrialKeeper)?.SaveTrial(bin.Trial);
        }
    }

    public bool LearnsFrom(LabelKind kind) => (policy.Adaptation, kind)
        is (Adaptation.Targets or Adaptation.Reward, LabelKind.Target) or (Adaptation.Reward, LabelKind.Reward);

    /// <summary>Takes each bin once, in order, with its label if it has one. Returns whether that was learned.</summary>
    public bool Conclude(RunBin bin)
    {
        Health?.Observe(bin.Prediction, bin.Target);
        if (CursorTeacher is not null)
        {
            return CursorTeacher.Observe(bin);
        }

        if (follower is null)
        {
            return bin.Is(BinFacts.Teachable) && Teach(Model, bin.LabelKind, bin.Label);
        }

        Repeat(follower, bin);
        var learned = bin.Is(BinFacts.Teachable) && Teach(follower, bin.LabelKind, bin.Label);
        followerIsAhead |= learned;
        if (++binsSinceHandOver >= binsPerHandOver)
        {
            HandOver();
        }

        return learned;
    }

    /// <summary>For a model that was saved between a prediction and its label.</summary>
    public bool TeachAwaited(LabelKind kind, ReadOnlySpan<float> label) => follower is null && Teach(Model, kind, label);

    /// <summary>Gives the model what the follower has learned.</summary>
    public void HandOver()
    {
        if (followerIsAhead)
        {
            Model.Decoder.State.CopyLearnedFrom(follower!.Decoder.State);
        }

        followerIsAhead = false;
        binsSinceHandOver = 0;
    }

    /// <summary>
    /// Puts back an earlier state; with none, the last good one. Its activity is of another time, and is cleared.
    /// </summary>
    public void Restore(Model? earlier)
    {
        Model.CopyStateFrom(earlier ?? divergence!.FallBack());
        Model.Reset();
        divergence?.Restart();
        CursorTeacher?.Forget();
        follower?.CopyStateFrom(Model);
        followerIsAhead = false;
    }

    private void Repeat(Model copy, RunBin bin)
    {
        if (bin.Is(BinFacts.Restarts))
        {
            copy.Reset();
        }

        copy.TracksInputs = bin.Is(BinFacts.Tracked);
        copy.Explores = bin.Is(BinFacts.Explored);
        copy.Predict(bin.Input, scratch, bin.Is(BinFacts.LeavesOut));
        (copy.Decoder as ITrialKeeper)?.AdoptTrial(bin.Trial);
    }

    private bool Teach(Model learner, LabelKind kind, ReadOnlySpan<float> label)
    {
        if (!LearnsFrom(kind))
        {
            return false;
        }

        if (policy.Adaptation == Adaptation.Targets)
        {
            return learner.Learn(label);
        }

        if (kind == LabelKind.Target)
        {
            learner.Judge(label, scratch);
        }

        return learner.Reward(kind == LabelKind.Target ? scratch : label);
    }
}
