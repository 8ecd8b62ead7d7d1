namespace Betz.Simulation.Protocol;

/// <summary>All runs of a plan. The first has the paths and the cost.</summary>
internal sealed record SimulationResult(SimulationPlan Plan, IReadOnlyList<RunResult> Runs)
{
    /// <summary>The control is close when it takes less than this many times the decoder's time.</summary>
    private const double Close = 1.5;

    public LoopCost Cost => Runs[0].Cost!;

    public bool LearnsOnline => Runs[0].LearnsOnline;

    public bool IsRecalibrated => !LearnsOnline && Plan.ReachesAfter > SimulationPlan.RecalibrationReaches;

    /// <summary>Whether the decoder was ever trained in passes, which one that learns online from scratch is not.</summary>
    public bool FitsStoredReaches => Plan.Preset.Calibration != CalibrationKind.Scratch || !LearnsOnline;

    /// <summary>The number of reaches in a course that come before the disruption.</summary>
    public int DisruptedAt => Runs[0].Course.Count - Plan.ReachesAfter;

    public IEnumerable<string> Warnings
    {
        get
        {
            foreach (var same in Runs.SelectMany(run => run.Warnings.Distinct()).CountBy(warning => warning))
            {
                yield return $"In {same.Value} of {Runs.Count} runs: {same.Key}";
            }

            if (Plan.Disruption.Share > 0 && Plan.Disruption.NeuronsHit(Plan.Task.Neurons) == 0)
            {
                yield return $"The disruption hits none of the {Plan.Task.Neurons} neurons. A share of 1 stands for all.";
            }

            if (Seconds(Probe.Untuned) < Close * Seconds(Probe.After))
            {
                yield return "After the disruption the decoder's probes are little or no faster than the untuned control's.";
            }
            else if (LearnsOnline && SecondsInUse(run => run.UntunedCourse) < Close * SecondsInUse(run => run.Course))
            {
                yield return "With learning on, the untuned control comes close: the decoder can steer by echoing its teacher. " +
                    "Judge it by the probes alone.";
            }
        }
    }

    public double Seconds(Probe probe) => Runs.Average(run => run.Seconds(probe));

    public double ShareAcquired(Probe probe) =>
        Runs.SelectMany(run => run.Probes[probe]).Average(reach => reach.Acquired ? 1.0 : 0);

    /// <summary>The mean time of a course's reaches after the disruption.</summary>
    public double SecondsInUse(Func<RunResult, IReadOnlyList<Reach>> course) =>
        Runs.SelectMany(run => course(run).Skip(DisruptedAt)).Average(reach => reach.Seconds);
}
