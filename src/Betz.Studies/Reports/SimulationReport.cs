using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using Betz.Studies.Charts;
using Betz.Studies.Pages;
using Betz.Studies.Statistics;

namespace Betz.Studies.Reports;

/// <summary>The report of a closed-loop simulation.</summary>
internal static class SimulationReport
{
    private const int MostPaths = 8, PathWidth = 300;

    public static Page Of(SimulationResult result, IEnumerable<string> arguments)
    {
        var plan = result.Plan;
        var page = new Page(result.Title(), $"{result.Summary()} Headline times are of probe reaches with learning off.");
        Probe[] headline = [Probe.After, Probe.Before, Probe.Frozen, Probe.Untuned];
        page.Headline([.. headline.Select(probe => ($"{result.Seconds(probe):F2} s", result.Label(probe)))]);
        result.Warnings.ToList().ForEach(page.Warning);

        page.Section("Time to target");
        page.Table(result.Probes());
        result.ProbeNotes().ToList().ForEach(page.Note);
        Course(page, result);
        page.Section("Cursor paths");
        Paths(page, result);
        page.Section("Cost");
        page.Table(result.Costs());
        page.Note("Means over the first run's reaches after the disruption. The forward footprint is the weights; that of " +
            "learning is all state, weights included.");

        page.Section("Settings");
        page.Note($"Calibration: {plan.Preset.DescribeCalibration()}.");
        page.Settings(plan.Task.Name, ReachTasks.Schema.ToText(plan.Task));
        page.Settings(plan.Kind.Name, plan.Kind.Describe(plan.Options));
        page.Command(arguments);
        return page;
    }

    private static void Course(Page page, SimulationResult result)
    {
        var (reaches, onset) = (result.Runs[0].Course.Count, result.DisruptedAt + 0.5);
        var (ideal, frozen) = (result.Seconds(Probe.Ideal), result.Seconds(Probe.Frozen));
        List<Line> lines =
        [
            ByReach(result.Plan.Kind.Name, Pen.At(0), run => run.Course),
            ByReach("untuned control", Pen.At(4), run => run.UntunedCourse),
            new("frozen copy's probes", Pen.At(1) with { Dashed = true }, [new(onset, frozen), new(reaches, frozen)]),
            new("ideal", Pen.At(2) with { Dashed = true }, [new(1, ideal), new(reaches, ideal)]),
        ];
        if (result.Plan.Disruption.Kind != DisruptionKind.None)
        {
            lines.Add(new("disruption", Pen.Truth, [new(onset, 0), new(onset, result.Plan.Task.Limit.TotalSeconds)]));
        }

        var calibration = result.DisruptedAt - result.Plan.ReachesBefore;
        page.Figure(
            "Reach by reach",
            "Mean over runs, with its standard error. " +
            (calibration > 0 ? $"The first {calibration} reaches are calibration. " : "") +
            (result.LearnsOnline ? "In use, learning is on: the control shows what echoing the teacher can gain." : "") +
            (result.IsRecalibrated
                ? $"The decoder is fitted anew after reach {result.DisruptedAt + SimulationPlan.RecalibrationReaches}."
                : ""),
            new LineChart("reach", "time to target (s)", lines) { Height = 320 });

        Line ByReach(string name, Pen pen, Func<RunResult, IReadOnlyList<Reach>> course) => new(name, pen,
        [
            .. from n in Enumerable.Range(0, reaches)
               select new Sample(result.Runs.Select(run => course(run)[n].Seconds)).At(n + 1),
        ]);
    }

    private static void Paths(Page page, SimulationResult result)
    {
        var (task, probes) = (result.Plan.Task, result.Plan.Probes);
        var shown = Math.Min(MostPaths, probes);
        page.Figure(
            "Probe reaches of the first run",
            $"Learning is off, and the {shown} targets are the same in each panel: {task.Distance:0.###} units away, " +
            $"with a radius of {task.Radius:0.###}. A path has the colour of its target, and is cut at the edge.",
            Panel(Probe.Before),
            Panel(Probe.Disrupted),
            Panel(Probe.After));

        PathChart Panel(Probe probe)
        {
            var reaches = Enumerable.Range(0, shown).Select(n => result.Runs[0].Probes[probe][n * probes / shown]);
            var extent = 1.25 * (task.Distance + task.Radius);
            return new(result.Label(probe), [.. reaches.Select(reach => (reach.Target, reach.Path))], task.Radius, extent)
            {
                Width = PathWidth,
                Height = PathChart.HeightFor(PathWidth),
            };
        }
    }
}
