using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Simulation.Loop;
using Betz.Training;

namespace Betz.Simulation.Protocol;

/// <summary>One simulated user with one decoder: what can be done with them, in no particular order.</summary>
internal sealed class Session
{
    private const int RangeReaches = 16, TuningReaches = 64;

    private readonly SimulationPlan plan;
    private readonly Rng rng;
    private readonly Teacher teacher;
    private readonly long probeSeed, disruptionSeed;

    public Session(SimulationPlan plan, long seed, bool tuned)
    {
        (this.plan, rng) = (plan, new Rng(seed));
        Population = new Population(plan.Task, NextSeed(), tuned);

        // An integer decoder is calibrated in floating point, and then converted.
        var options = plan.Options with { IsInteger = false };
        var kind = IntegerModel.FamilyOf(plan.Kind);
        Model = new Model(new ModelSpec(kind, options, plan.Task.Neurons, Outputs: 2, ReachTask.StepSeconds, NextSeed()));
        (teacher, probeSeed, disruptionSeed) = (new Teacher(plan.Faults, NextSeed()), NextSeed(), NextSeed());
    }

    public Model Model { get; private set; }

    public Population Population { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>Returns the reaches that the decoder itself made.</summary>
    public List<Reach> Calibrate()
    {
        var preset = plan.Preset;
        if (preset.Calibration != CalibrationKind.Scratch)
        {
            var shown = new ReachLog(Model.Channels);
            Reaches(new ClosedLoop(Population, null, NextSeed()), preset.OfflineReaches, shown);
            Fit(shown);
        }

        var learnsInLoop = Model.CanLearn || (Model.CanLearnFromReward && preset.Calibration == CalibrationKind.Scratch);
        var reaches = preset.Calibration == CalibrationKind.Offline ? []
            : learnsInLoop ? Use(preset.LoopReaches)
            : CollectAndFit(preset.LoopReaches, preset.Rounds);
        if (plan.Options.IsInteger)
        {
            Model = Quantizer.Quantize(Model, IdealReaches(RangeReaches));
        }

        return reaches;
    }

    /// <summary>
    /// Calibrates, and adds the aligner that adapting from the cursor needs. That takes the channels to be centred, so the input
    /// scaling is fitted even for a decoder that learns from scratch.
    /// </summary>
    public void CalibrateWithAligner()
    {
        var shown = IdealReaches(TuningReaches);
        Model.InputScaler.Fit(Calibration.MeasureInputs([shown]));
        Calibrate();
        TuningFit.Apply(Model, shown);
    }

    public void Disrupt() => Population.Disrupt(plan.Disruption, new Rng(disruptionSeed));

    /// <summary>Reaches with learning on, if the decoder can learn.</summary>
    public List<Reach> Use(int count, WorkMeter? meter = null)
    {
        var loop = new ClosedLoop(Population, Model, NextSeed(), Teacher.CanTeach(Model) ? teacher : null) { Meter = meter };
        return Reaches(loop, count);
    }

    /// <summary>Reaches with learning off, in rounds; after each the decoder is fitted to all of them so far.</summary>
    public List<Reach> CollectAndFit(int count, int rounds = 1)
    {
        var (log, reaches) = (new ReachLog(Model.Channels), new List<Reach>());
        for (var round = 1; round <= rounds; round++)
        {
            var loop = new ClosedLoop(Population, Model, NextSeed());
            reaches.AddRange(Reaches(loop, (count * round / rounds) - reaches.Count, log));
            Fit(log);
        }

        return reaches;
    }

    /// <summary>
    /// Reaches by a copy of a model, or by the ideal controller, that neither learn nor leave a trace. Every probe of a session
    /// has the same targets, evenly spread.
    /// </summary>
    public List<Reach> Probe(Model? model, bool keepPaths = false)
    {
        var loop = new ClosedLoop(Population.Snapshot(), model?.Clone(), probeSeed);
        var offset = new Rng(~probeSeed).NextDouble();
        var angles = Enumerable.Range(0, plan.Probes).Select(n => Math.Tau * (n + offset) / plan.Probes);
        return [.. angles.Select(angle => Reach.Make(loop, angle, keepPath: keepPaths))];
    }

    private List<Reach> Reaches(ClosedLoop loop, int count, ReachLog? log = null) =>
        [.. Enumerable.Range(0, count).Select(_ =>
        {
            plan.Cancellation.ThrowIfCancellationRequested();
            return Reach.Make(loop, Math.Tau * rng.NextDouble(), log);
        })];

    private void Fit(ReachLog log)
    {
        if (Model.Timing is { } timing && timing.ReceptiveField > log.LongestReachBins)
        {
            throw new InvalidInputException(
                $"The kernels of '{Model.DecoderName}' span {timing.ReceptiveField} steps, but no calibration reach lasts more " +
                $"than {log.LongestReachBins}. Shorten them, as with `Set: kernel=2` `Set: blocks=1`, " +
                "or choose another decoder.");
        }

        // A user's own decoder may come ready made, with no way to learn.
        if (Model.Decoder is IOfflineLearner or ITargetLearner)
        {
            var options = new TrainingOptions { Epochs = plan.Preset.Epochs, Threads = 1, Cancellation = plan.Cancellation };
            if (Trainer.Train(Model, [log.ToRecording()], options).Warning is { } warning)
            {
                Warnings.Add(warning);
            }
        }
    }

    // These leave no trace, so that a run meets the same targets with them as without.
    private Recording IdealReaches(int count)
    {
        var (shown, loop) = (new ReachLog(Model.Channels), new ClosedLoop(Population.Snapshot(), null, ~probeSeed));
        for (var n = 0; n < count; n++)
        {
            Reach.Make(loop, Math.Tau * n / count, shown);
        }

        return shown.ToRecording();
    }

    private long NextSeed() => (long)(rng.NextBits() >> 1);
}
