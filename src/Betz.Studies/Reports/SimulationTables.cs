using Betz.Evaluation;
using Betz.Simulation.Protocol;
using Betz.Studies.Pages;
using Betz.Studies.Statistics;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>What the terminal and the report both say of a simulation.</summary>
internal static class SimulationTables
{
    public static string Title(this SimulationResult result) => $"{result.Plan.Kind.Name} on the {result.Plan.Task.Name} task";

    public static string Summary(this SimulationResult result) =>
        $"{Count(result.Runs.Count, "simulated run")}; {result.Plan.Disruption.Describe(result.Plan.Task.Neurons)}" +
        (result.Plan.Faults is var (missing, wrong) && missing + wrong > 0
            ? $"; {100 * missing:0.#} % of rewards missing and {100 * wrong:0.#} % wrong."
            : ".");

    public static Sample ByRun(this SimulationResult result, Probe probe) => new(result.Runs.Select(run => run.Seconds(probe)));

    public static string Label(this SimulationResult result, Probe probe) => probe switch
    {
        Probe.Ideal => "Ideal controller",
        Probe.Calibrated => "After calibration",
        Probe.Before => "Before the disruption",
        Probe.Disrupted => "At the disruption",
        Probe.After when result.IsRecalibrated => $"Recalibrated on {SimulationPlan.RecalibrationReaches} reaches",
        Probe.After => $"After {result.Plan.ReachesAfter} more reaches",
        Probe.Frozen => "Frozen copy, by then",
        _ => "Untuned control",
    };

    public static Table Probes(this SimulationResult result) => new(
        ["Probes, learning off", "seconds a reach", "% acquired"],
        Enum.GetValues<Probe>().Select(string[] (probe) =>
            [result.Label(probe), MeanAndSem(result.ByRun(probe)), $"{100 * result.ShareAcquired(probe):F0}"]));

    public static IEnumerable<string> ProbeNotes(this SimulationResult result)
    {
        yield return $"Mean ± standard error over runs, {result.Plan.Probes} probes each. " +
            $"A time-out counts as {result.Plan.Task.Limit.TotalSeconds:0.##} s.";
        if (result.LearnsOnline)
        {
            yield return $"With learning on, reaches after the disruption took {result.SecondsInUse(run => run.Course):F3} s, " +
                $"and {result.SecondsInUse(run => run.UntunedCourse):F3} s on untuned neurons.";
        }
    }

    public static Table Costs(this SimulationResult result)
    {
        var cost = result.Cost;
        return new(
            ["Counted per step", "accumulates", "multiply-accumulates", "memory accesses", "footprint"],
            [
                Row("Forward", cost.Forward, cost.WeightBytes),
                .. result.LearnsOnline ? [Row("Learning", cost.Learning, cost.StateBytes)] : Array.Empty<string[]>(),
            ]);

        static string[] Row(string name, StepWork work, long bytes) =>
            [name, $"{work.Acs:F0}", $"{work.Macs:F0}", $"{work.MemoryAccesses:F0}", Bytes(bytes)];
    }
}
