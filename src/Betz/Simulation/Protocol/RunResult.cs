using Betz.Evaluation;
using Betz.Models;
using Betz.Simulation.Loop;

namespace Betz.Simulation.Protocol;

/// <summary>A set of probe reaches, all with learning off.</summary>
internal enum Probe
{
    Ideal,
    Calibrated,
    Before,

    /// <summary>Straight after the disruption, before any adaptation.</summary>
    Disrupted,
    After,

    /// <summary>A copy made just before the disruption, tried at the same moment as <see cref="After"/>.</summary>
    Frozen,

    /// <summary>The same decoder after the same protocol, on neurons that ignore the user.</summary>
    Untuned,
}

/// <summary>What a step costs, counted over the reaches after the disruption.</summary>
internal sealed record LoopCost(StepWork Forward, StepWork Learning, long WeightBytes, long StateBytes);

/// <summary>
/// One run of the protocol. The two courses list the reaches in order, from the first calibration reach in the loop.
/// </summary>
internal sealed record RunResult(
    long Seed,
    IReadOnlyDictionary<Probe, List<Reach>> Probes,
    IReadOnlyList<Reach> Course,
    IReadOnlyList<Reach> UntunedCourse,
    bool LearnsOnline,
    LoopCost? Cost,
    IReadOnlyList<string> Warnings)
{
    /// <summary>Runs the protocol. A detailed run also keeps the probes' paths and counts the decoder's work.</summary>
    public static RunResult Of(SimulationPlan plan, long seed, bool detailed)
    {
        var (session, meter) = (new Session(plan, seed, tuned: true), detailed ? new WorkMeter() : null);
        var probes = new Dictionary<Probe, List<Reach>> { [Probe.Ideal] = session.Probe(null) };
        var course = session.Calibrate();
        probes[Probe.Calibrated] = session.Probe(session.Model);
        course.AddRange(session.Use(plan.ReachesBefore));
        probes[Probe.Before] = session.Probe(session.Model, detailed);
        var frozen = session.Model.Clone();
        session.Disrupt();
        probes[Probe.Disrupted] = session.Probe(frozen, detailed);
        course.AddRange(Adapt(plan, session, meter));
        probes[Probe.After] = session.Probe(session.Model, detailed);
        probes[Probe.Frozen] = plan.Disruption.Seconds > 0 ? session.Probe(frozen, detailed) : probes[Probe.Disrupted];

        var control = new Session(plan, seed, tuned: false);
        List<Reach> untuned = [.. control.Calibrate(), .. control.Use(plan.ReachesBefore)];
        control.Disrupt();
        untuned.AddRange(Adapt(plan, control, null));
        probes[Probe.Untuned] = control.Probe(control.Model);

        var model = session.Model;
        if (model.HasDiverged)
        {
            session.Warnings.Add("Learning diverged." +
                (plan.Options.RateKey is { } key ? $" Lower {model.Cite(key)} in the decoder's settings." : ""));
        }

        var cost = meter is null
            ? null
            : new LoopCost(meter.PerForwardStep, meter.PerLearningStep, model.WeightBytes, model.StateBytes);
        return new RunResult(seed, probes, course, untuned, Teacher.CanTeach(model), cost, session.Warnings);
    }

    public double Seconds(Probe probe) => Probes[probe].Average(reach => reach.Seconds);

    private static List<Reach> Adapt(SimulationPlan plan, Session session, WorkMeter? meter)
    {
        var afterRecalibration = plan.ReachesAfter - SimulationPlan.RecalibrationReaches;
        return Teacher.CanTeach(session.Model) || afterRecalibration <= 0
            ? session.Use(plan.ReachesAfter, meter)
            : [.. session.CollectAndFit(SimulationPlan.RecalibrationReaches), .. session.Use(afterRecalibration, meter)];
    }
}
