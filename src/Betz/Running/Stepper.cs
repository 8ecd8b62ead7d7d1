using Betz.Decoders;
using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Teaching;
using static Betz.Health.GuardRecord;

namespace Betz.Running;

/// <summary>
/// The runner's hold on one model: it predicts, and then learns what the guard allows. A decoder can learn only from the bin that
/// it has just predicted, so late labels go to a follower, a copy that runs that far behind and hands its weights forward.
/// </summary>
internal sealed class Stepper
{
    /// <summary>Handing weights forward costs about as much as two steps.</summary>
    private const double HandOverSeconds = 0.25;

    /// <summary>Wider bins are those of sensors and ledgers, which may well repeat, and whose labels may well drift.</summary>
    private const double WidestGuardedSeconds = 0.5;

    private const double LongestUntunedSeconds = 60;

    private readonly RunPolicy policy;
    private readonly GuardRecord record;
    private readonly Pupil served, learner;
    private readonly DivergenceGuard? divergence;
    private readonly InputGuard? inputGuard;
    private readonly Probation? probation;
    private readonly int binsPerHandOver;
    private int binsSinceHandOver;
    private bool followerIsAhead, isGuarding;

    public Stepper(Model model, RunPolicy policy, ChannelMask mask, GuardRecord record)
    {
        policy.Adaptation.RequireOf(model);
        this.policy = policy;
        this.record = record;
        served = new Pupil(model, policy);
        learner =
            policy.LabelDelay > TimeSpan.Zero && policy.Adaptation.NeedsTargets() ? new Pupil(model.Clone(), policy) : served;
        Health = policy.Watches ? new HealthMonitor(model) : null;
        binsPerHandOver = (int)Math.Max(1, HandOverSeconds / model.BinSeconds);
        SetSwitches(adapts: true);

        // An untrained model has no idea of what is usual. An integer one is guarded as its C is, by its signal alone.
        var mayGuard = policy.MayGuard && model.TargetScaler.IsFitted && model.BinSeconds <= WidestGuardedSeconds;
        var hasLabels = policy.Adaptation is Adaptation.Targets or Adaptation.Cursor;
        inputGuard = mayGuard ? new InputGuard(model, mask, record) : null;
        probation = mayGuard && hasLabels && !model.IsInteger ? new Probation(model, policy) : null;
        divergence = policy.FallsBack || probation is not null ? new DivergenceGuard(model) : null;
    }

    public Model Model => served.Model;

    public ReadOnlySpan<float> Prediction => served.Prediction;

    public HealthMonitor? Health { get; }

    public CursorTeacher? CursorTeacher => served.CursorTeacher;

    /// <summary>Null while the guard is off.</summary>
    public SignalGuard? Signal => Inputs?.Signal;

    /// <summary>Fallbacks since the model last ran soundly for a while.</summary>
    public int FallbacksInARow => divergence?.Streak ?? 0;

    /// <summary>Whether the model in use takes lessons now.</summary>
    public bool TakesLessons => Labels is not ({ IsOpen: true } or { Labels.StandStill: true }) && (!Rests || LearnsAtRest);

    private InputGuard? Inputs => isGuarding ? inputGuard : null;

    private Probation? Labels => isGuarding ? probation : null;

    private bool Rests => Inputs?.Rest.Rests == true;

    /// <summary>Targets show a rest for themselves. A person whose cursor is held at a wall may well have given up.</summary>
    private bool LearnsAtRest => policy.Adaptation == Adaptation.Targets || CursorTeacher?.IsAtWall == true;

    public void SetSwitches(bool adapts)
    {
        Model.TracksInputs = adapts && (policy.TracksInputs ?? policy.Adaptation.TracksInputsOf(Model));
        Model.Explores = adapts && (policy.Explores ?? policy.Adaptation == Adaptation.Reward);
    }

    public void SetGuard(bool on)
    {
        if (on != isGuarding)
        {
            isGuarding = on;
            divergence?.Restart();
            ForgetUsual();
            Array.ForEach(Enum.GetValues<Subject>(), subject => record.Clear(subject));
        }
    }

    /// <summary>Decides what the model may see of a new bin, and whether anything may adapt to it.</summary>
    public void Admit(RunBin bin)
    {
        Inputs?.Judge(bin, policy.GuardsAdaptation);
        bin.Mark(BinFacts.Trackable, Model.TracksInputs && !bin.Is(BinFacts.Withheld));
        bin.Mark(BinFacts.Tracked, bin.Is(BinFacts.Trackable) && !Rests && Labels?.Labels.StandStill != true);
        bin.Mark(BinFacts.Explored, Model.Explores);
    }

    /// <summary>Predicts a bin, or a missing one. False if the model has diverged, and should fall back.</summary>
    public bool Predict(RunBin bin, bool learning)
    {
        served.Predict(bin.Seen, bin.Is(BinFacts.LeavesOut), bin.Is(BinFacts.Tracked));
        var isWatched = policy.FallsBack || Labels is not null;
        return !isWatched || divergence!.Accepts(served.Prediction, learning, mayKeep: Labels?.IsCalm ?? true);
    }

    /// <summary>Notes what came of the last prediction, for the bin that it was for.</summary>
    public void Describe(RunBin bin)
    {
        bin.Mark(BinFacts.Sound, Model.AwaitsLabel && !bin.Is(BinFacts.Withheld));
        bin.Mark(BinFacts.Teachable, bin.Is(BinFacts.Sound) && !bin.Is(BinFacts.Frozen));
        bin.Tidings = record.TakeFresh();
        (Model.Decoder as ITrialKeeper)?.SaveTrial(bin.Trial);
    }

    public bool LearnsFrom(LabelKind kind) => served.LearnsFrom(kind);

    /// <summary>
    /// Takes each bin once, in order, with its label if it has one. Returns whether the model learned from that.
    /// </summary>
    public bool Conclude(RunBin bin)
    {
        Health?.Observe(bin.Prediction, bin.Is(BinFacts.Sound) ? bin.Target : default);
        if (learner != served)
        {
            learner.Repeat(bin, tracks: bin.Is(BinFacts.Tracked));
        }

        var isTrusted = Labels is not { } labels || Obey(labels.Judge(bin, learner, inputGuard!.Rest));
        var learned = learner.Teach(bin, bin.Is(BinFacts.Teachable) && isTrusted && TakesLessons);
        followerIsAhead |= learned && learner != served;
        if (++binsSinceHandOver >= binsPerHandOver)
        {
            HandOver();
        }

        AnnounceWaiting();
        return learned;
    }

    /// <summary>For a model that was saved between a prediction and its label.</summary>
    public bool TeachAwaited(LabelKind kind, ReadOnlySpan<float> label) => learner == served && served.Teach(kind, label);

    /// <summary>Gives the model what the follower has learned.</summary>
    public void HandOver()
    {
        if (followerIsAhead)
        {
            Model.Decoder.State.CopyLearnedFrom(learner.Model.Decoder.State);
        }

        followerIsAhead = false;
        binsSinceHandOver = 0;
    }

    /// <summary>Takes on whatever the guard doubts. False if it doubts nothing.</summary>
    public bool Accept()
    {
        var doubts = Labels?.IsOpen == true || Rests || Signal?.Fault == SignalFault.Burst;
        if (Labels?.IsOpen == true)
        {
            Promote(GuardNews.CandidateAccepted);
        }

        Inputs?.Rest.Accept();
        if (Signal?.Fault == SignalFault.Burst)
        {
            Signal.AcceptLevel();
        }

        return doubts;
    }

    /// <summary>
    /// Puts back an earlier state; with none, the last good one. Its activity is of another time, and is cleared.
    /// </summary>
    public void Restore(Model? earlier)
    {
        served.Become(earlier ?? divergence!.FallBack());
        Model.Reset();
        learner.Become(Model);
        divergence?.Restart();
        followerIsAhead = false;
        if (!DropCandidate())
        {
            ForgetUsual();
        }
    }

    /// <summary>Ends a trial that can no longer be judged. False if there is none.</summary>
    public bool DropCandidate()
    {
        if (Labels is not { IsOpen: true } open)
        {
            return false;
        }

        open.Abandon();
        inputGuard!.Signal.Restart();
        record.Clear(Subject.Labels);
        return true;
    }

    private void ForgetUsual()
    {
        probation?.Restart();
        inputGuard?.Signal.Restart();
        record.Clear(Subject.Labels);
    }

    /// <summary>Returns whether this bin's label may teach the model.</summary>
    private bool Obey(Verdict verdict)
    {
        switch (verdict)
        {
            case Verdict.Doubted:
                TakeLearning(divergence!.Good);
                record.Raise(Subject.Labels, GuardNews.SuspectLabels);
                break;
            case Verdict.Dropped:
                record.Clear(Subject.Labels, GuardNews.CandidateDropped);
                break;
            case Verdict.Proved:
                Promote(GuardNews.CandidateProved);
                break;
            case Verdict.Trusted or Verdict.OnTrial when Rests && probation!.Labels.AreFollowed:
                inputGuard!.Rest.Accept();
                break;
        }

        return verdict == Verdict.Trusted;
    }

    private void Promote(GuardNews news)
    {
        TakeLearning(probation!.Candidate);
        record.Clear(Subject.Labels, news);
        inputGuard!.Rest.Accept();
        probation.Labels.AcceptSize();
        ForgetUsual();
    }

    private void TakeLearning(Model other)
    {
        learner.LearnFrom(other);
        served.LearnFrom(other);
        divergence!.Restart();
        followerIsAhead = false;
    }

    private void AnnounceWaiting()
    {
        if (Rests || Labels?.Labels.StandStill == true)
        {
            // Labels stand still before the inputs can show a rest, so they are not blamed at once.
            record.Raise(Subject.Rest, Rests || !Labels!.Labels.HaveLongStood ? GuardNews.Rest : GuardNews.LabelsStill);
        }
        else
        {
            record.Clear(Subject.Rest, GuardNews.RestOver);
        }

        if (CursorTeacher?.SecondsUntuned > LongestUntunedSeconds)
        {
            record.Raise(Subject.Tuning, GuardNews.NoTuning);
        }
        else
        {
            record.Clear(Subject.Tuning, GuardNews.TuningBack);
        }
    }
}
