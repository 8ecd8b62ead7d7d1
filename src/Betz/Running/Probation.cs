using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Teaching;

namespace Betz.Running;

internal enum Verdict
{
    Trusted,

    /// <summary>
    /// The labels have just become suspect. The candidate has all that was learned, and the model must go back.
    /// </summary>
    Doubted,
    OnTrial,
    Dropped,
    Proved,
}

/// <summary>
/// Tries suspect labels on a candidate. A learner can score well by echoing its last labels, so what is judged is a witness: a
/// copy of the candidate that does not learn, and is renewed every few seconds.
/// </summary>
internal sealed class Probation
{
    /// <summary>
    /// How long a candidate waits if only the labels have changed, which is far more often a bug than the truth.
    /// </summary>
    private const double LongTrialSeconds = 300;

    /// <summary>Swapped axes look right for as long as the movement is diagonal.</summary>
    private const double CalmSecondsToDrop = 8;

    /// <summary>Under this suspicion the labels are as usual.</summary>
    private const float Calm = 0.5f;

    /// <summary>
    /// Once the labels are not calm, the witness predicts for this long in the place of the model in use, which may be hiding the
    /// rest of a fault by echoing its labels.
    /// </summary>
    private const double WarySeconds = 8;

    private readonly Model model;
    private readonly Pupil candidate, witness;
    private readonly NeuronWatch? neurons;
    private readonly Trial trial;
    private readonly float[] truth, label, served, witnessed;
    private readonly int binsPerWitness, binsToDrop, waryBins;
    private int witnessAge, calmBins, waryBinsLeft;

    public Probation(Model model, RunPolicy policy)
    {
        this.model = model;
        candidate = new Pupil(model.Clone(), policy);
        witness = new Pupil(model.Clone(), RunPolicy.Bare);
        neurons =
            model.Encoder is null && model.Channels > 1 ? new NeuronWatch(model.Channels, model.Outputs, model.BinSeconds) : null;
        trial = new Trial(model.Outputs, model.BinSeconds);
        truth = new float[model.Outputs];
        label = new float[model.Outputs];
        served = new float[model.Outputs];
        witnessed = new float[model.Outputs];
        binsPerWitness = ChannelLife.BinsIn(Math.Clamp(60 * model.BinSeconds, 1.5, 4), model.BinSeconds);
        binsToDrop = ChannelLife.BinsIn(CalmSecondsToDrop, model.BinSeconds);
        waryBins = policy.Adaptation == Adaptation.Targets ? ChannelLife.BinsIn(WarySeconds, model.BinSeconds) : 0;
        Labels = new LabelGauge(model.Outputs, model.BinSeconds);
        Labels.Restart();
    }

    public LabelGauge Labels { get; }

    public bool IsOpen { get; private set; }

    /// <summary>Whether the model as it stands can be kept as a good one.</summary>
    public bool IsCalm => !IsOpen && Labels.Suspicion < Calm;

    public Model Candidate => candidate.Model;

    /// <summary>Takes each bin once, when <paramref name="learner"/> has predicted it and has not yet learned from it.</summary>
    public Verdict Judge(RunBin bin, Pupil learner, RestGauge rest)
    {
        var isLabelled = bin.Is(BinFacts.Teachable) && Standardise(bin, learner.CursorTeacher);
        StandIn(bin, learner.Model);
        if (isLabelled)
        {
            Labels.Observe(label, served, rest, isTrusted: !IsOpen);
        }

        if (IsOpen)
        {
            return Try(bin, isLabelled);
        }

        if (Labels.Suspicion >= 1 && isLabelled)
        {
            Open(bin, learner.Model);
            return Verdict.Doubted;
        }

        if (isLabelled && IsCalm && !Labels.StandStill)
        {
            neurons?.ObserveTrusted(bin.Seen, label, model.InputScaler.Units);
        }

        return Verdict.Trusted;
    }

    /// <summary>Ends any trial, and forgets what was usual: the model in use is another from here on.</summary>
    public void Restart()
    {
        IsOpen = false;
        waryBinsLeft = 0;
        Labels.Restart();
        neurons?.Forget();
    }

    /// <summary>
    /// Ends any trial with no verdict. What is usual is kept, so that labels that are still wrong are doubted again.
    /// </summary>
    public void Abandon()
    {
        IsOpen = false;
        waryBinsLeft = 0;
        Labels.ForgetRecent();
    }

    private bool Standardise(RunBin bin, CursorTeacher? teacher)
    {
        var wanted = teacher is null ? bin.Target : teacher.TryIntend(bin, truth) ? truth : default;
        return !wanted.IsEmpty && model.TargetScaler.Scale(wanted, label) && model.TargetScaler.Scale(bin.Prediction, served);
    }

    private void StandIn(RunBin bin, Model learner)
    {
        if (waryBinsLeft > 0)
        {
            waryBinsLeft--;
            witness.Repeat(bin, tracks: bin.Is(BinFacts.Tracked));
            model.TargetScaler.Scale(witness.Prediction, served);
        }

        if (waryBinsLeft == 0 && waryBins > 0 && !IsOpen && Labels.Suspicion >= Calm)
        {
            waryBinsLeft = waryBins;
            witness.Become(learner);
        }
    }

    private void Open(RunBin bin, Model learner)
    {
        IsOpen = true;
        waryBinsLeft = 0;
        candidate.Become(learner);
        candidate.Teach(bin, mayLearn: true);
        witness.Become(learner);
        witnessAge = 0;
        calmBins = 0;
        trial.Begin();
        neurons?.BeginTrial();
    }

    private Verdict Try(RunBin bin, bool isLabelled)
    {
        // The candidate follows the inputs even through what looks like rest, which a weakened signal may.
        candidate.Repeat(bin, tracks: bin.Is(BinFacts.Trackable));
        candidate.Teach(bin, bin.Is(BinFacts.Teachable) && !Labels.StandStill);
        witness.Repeat(bin, tracks: false);
        if (!isLabelled || Labels.StandStill)
        {
            return Verdict.OnTrial;
        }

        model.TargetScaler.Scale(witness.Prediction, witnessed);
        trial.Observe(label, witnessed, served);
        neurons?.ObserveTrial(bin.Seen);
        if (++witnessAge >= binsPerWitness)
        {
            witness.LearnFrom(candidate.Model);
            witnessAge = 0;
        }

        calmBins = Labels.Suspicion < Calm ? calmBins + 1 : 0;
        if (calmBins >= binsToDrop)
        {
            IsOpen = false;
            return Verdict.Dropped;
        }

        var isProved =
            trial.IsProved && (trial.Seconds >= LongTrialSeconds || (!Labels.AreContrary && neurons?.HaveChanged != false));
        return isProved && !candidate.Model.HasDiverged ? Verdict.Proved : Verdict.OnTrial;
    }
}
