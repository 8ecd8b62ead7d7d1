using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using Betz.Studies.Charts;
using Betz.Studies.Comparisons;
using Betz.Studies.Reports;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments.Loop;

/// <summary>Studies that are lists of closed-loop simulations, with a run for each seed.</summary>
internal static class LoopStudies
{
    private const StudyChoices Usual = StudyChoices.Decoders | StudyChoices.Epochs | StudyChoices.Reaches;
    private const string Spread = "Simulated neurons. Bands are the standard error over seeds.";

    private static readonly DisruptionKind[] Kinds = [DisruptionKind.Remap, DisruptionKind.Dropout, DisruptionKind.Drift];
    private static readonly double[] Shares = [0.3, 0.6, 0.9];
    private static readonly double[] NoiseLevels = [0, 0.3];

    private static readonly (string Key, string Header, Probe Probe)[] Recovery =
    [
        ("before_s", "Before", Probe.Before), ("after_s", "After", Probe.After), ("frozen_s", "Frozen copy", Probe.Frozen),
        ("untuned_s", "Untuned control", Probe.Untuned),
    ];

    public static Study Disruptions { get; } =
        new("disruptions", "Recovery from remapping, dropout and drift of 30 to 90 % of the neurons", RecordingUse.None, Disrupt)
        { Decoders = "hebbian,cascade,kalman", Choices = Usual | StudyChoices.Task };

    public static Study Scratch { get; } =
        new("scratch", "Learning in the closed loop from untrained weights", RecordingUse.None, StartUntrained)
        { Decoders = "hebbian,cascade,clsnn,kalman", Choices = Usual | StudyChoices.Task };

    public static Study Noise { get; } =
        new("noise", "A linear decoder that loses neurons, with and without noise in them", RecordingUse.None, AddNoise)
        { Decoders = "wiener,dsnn-banditron,dsnn-agrel", Choices = Usual };

    private static Findings Disrupt(StudyRequest request)
    {
        var (findings, task) = (new Findings("Disruptions and their shares"), ReachTasks.Configure(request.Task));
        var cases =
            from decoder in request.Decoders
            from kind in Kinds
            from share in Shares
            select new Case(decoder.Name, $"{Disruption.Word(kind)}:{100 * share:F0}%",
                Plan(request, task, decoder) with { Disruption = new Disruption(kind, share) });
        var results = Simulate(request, [.. cases], Recovery, findings);
        foreach (var kind in results.GroupBy(one => one.Case.Plan.Disruption.Kind))
        {
            var lines = kind.GroupBy(one => one.Case.Decoder).SelectMany((own, index) => new[]
            {
                new Line(own.Key, Pen.At(index), Points(own, Probe.After)),
                new Line($"{own.Key}, frozen", Pen.At(index) with { Dashed = true }, Points(own, Probe.Frozen)),
            });
            findings.Figure($"After {Disruption.Word(kind.Key)}", Spread,
                new LineChart("Neurons hit (%)", "Seconds a probe", [.. lines]));
        }

        return findings;

        static List<LinePoint> Points(IEnumerable<(Case Case, SimulationResult Result)> own, Probe probe) =>
            [.. own.Select(one => one.Result.ByRun(probe).At(100 * one.Case.Plan.Disruption.Share))];
    }

    private static Findings StartUntrained(StudyRequest request)
    {
        var (findings, task) = (new Findings("Learning from scratch"), ReachTasks.Configure(request.Task));
        var reaches = request.Reaches ?? SimulationPlan.ScratchReaches;
        var cases =
            from decoder in request.Decoders
            let plan = Plan(request, task, decoder)
            select new Case(decoder.Name, $"{reaches} reaches", plan with
            {
                Preset = plan.Preset with { Calibration = CalibrationKind.Scratch, LoopReaches = reaches },
                Disruption = new Disruption(DisruptionKind.None, 0),
                ReachesBefore = 0,
                ReachesAfter = 1,
            });
        var results = Simulate(
            request,
            [.. cases],
            [("learned_s", "Learned", Probe.Calibrated), ("ideal_s", "Ideal", Probe.Ideal), Recovery[^1]],
            findings);
        Courses(findings, results, one => one.Decoder);
        return findings;
    }

    private static Findings AddNoise(StudyRequest request)
    {
        var findings = new Findings("A linear decoder, with and without noise");
        var cases =
            from decoder in request.Decoders
            from noise in NoiseLevels
            select new Case(decoder.Name, $"noise {noise}", Plan(request, new OpsTask { Noise = noise }, decoder) with
            {
                Disruption = Disruption.Parse("dropout:30/46"),
            });
        var results = Simulate(request, [.. cases], Recovery, findings);
        findings.Note("The task is ops, and 30 of its 46 neurons fall silent.");
        Courses(findings, results, one => $"{one.Decoder}, {one.Condition}");
        return findings;
    }

    private static SimulationPlan Plan(StudyRequest request, ReachTask task, Contender decoder)
    {
        var plan =
            SimulationPlan.For(task, decoder.Kind, decoder.Settings) with { Runs = request.Seeds.Count, Seed = request.Seeds[0] };
        plan = plan with { Preset = plan.Preset with { Epochs = request.Epochs ?? plan.Preset.Epochs } };
        return request.Reaches is not { } count ? plan : plan with
        {
            Preset = plan.Preset with { OfflineReaches = count, LoopReaches = count },
            ReachesBefore = count,
            ReachesAfter = count,
            Probes = count,
        };
    }

    private static List<(Case Case, SimulationResult Result)> Simulate(
        StudyRequest request, List<Case> cases, (string Key, string Header, Probe Probe)[] probes, Findings findings)
    {
        cases.ForEach(one => one.Plan.Validate());
        var runs = request.Repeat("Simulating", cases, (one, seed) => RunResult.Of(one.Plan, seed, detailed: false));
        var results = cases.Zip(runs, (one, own) => (Case: one, Result: new SimulationResult(one.Plan, own))).ToList();
        findings.Table(
            "times",
            "Seconds a probe reach, with learning off",
            [("decoder", "Decoder"), ("condition", "Condition"), .. probes.Select(probe => (probe.Key, probe.Header))],
            results.Select(one =>
                (Cell[])[one.Case.Decoder, one.Case.Condition, .. probes.Select(probe => (Cell)one.Result.ByRun(probe.Probe))]));
        findings.Note("All neurons are simulated. A decoder that cannot learn online is fitted to the reaches that it made.");
        foreach (var (one, result) in results)
        {
            result.Warnings.ToList().ForEach(warning => findings.Warning($"{one.Decoder}, {one.Condition}: {warning}"));
        }

        return results;
    }

    // Calibrations differ in length, so the courses are cut to the reaches that all of them end with.
    private static void Courses(Findings findings, List<(Case Case, SimulationResult Result)> results, Func<Case, string> name)
    {
        var count = results.Min(one => one.Result.Runs[0].Course.Count);
        var lines = results.Select((one, index) => new Line(name(one.Case), Pen.At(index),
        [
            .. Enumerable.Range(0, count).Select(n =>
                new Sample(one.Result.Runs.Select(run => run.Course[^(count - n)].Seconds)).At(n + 1)),
        ]));
        findings.Figure(
            "Reach by reach, with learning on",
            $"{Spread} A learner can echo its teacher here, so judge it by the probes.",
            new LineChart("Reach", "Seconds", [.. lines]) { Counted = true });
    }

    private sealed record Case(string Decoder, string Condition, SimulationPlan Plan);
}
