using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Models;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using Betz.Studies.Reports;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class SimulateCommand : BetzCommand
{
    private const int ScratchReaches = SimulationPlan.ScratchReaches;

    private static readonly (string Key, Probe Probe)[] ProbeKeys =
    [
        ("ideal_s", Probe.Ideal), ("probe_calibrated_s", Probe.Calibrated), ("probe_before_s", Probe.Before),
        ("probe_disrupted_s", Probe.Disrupted), ("probe_after_s", Probe.After), ("frozen_after_s", Probe.Frozen),
        ("untuned_probe_s", Probe.Untuned),
    ];

    private readonly Option<string> task = Text("--task", "cursor|ops", "The task [default: cursor]");
    private readonly Option<string[]> taskSet = new("--task-set")
    {
        Description = $"A setting of the task ({string.Join(", ", ReachTasks.Schema.Settings.Select(s => s.Key))}), " +
            "or for ops preset=clsnn-paper or preset=dsnn-paper; may be repeated",
        HelpName = "KEY=VALUE",
    };

    private readonly DecoderChoice decoder = new();
    private readonly Option<string> disrupt = new("--disrupt")
    {
        Description = "remap, dropout or drift, with the share of neurons hit and, if gradual, a time constant: dropout:30/46, " +
            "drift:0.9:30s; or none [default: remap:0.9 for cursor, remap:30/46 for ops]",
        HelpName = "KIND:SHARE",
    };

    private readonly ChoiceOption<CalibrationKind> calibration =
        new("--calibration", "") { Description = "How the decoder is first trained [default: the task's preset for it]" };
    private readonly Option<int?> offlineReaches = Whole("--offline-reaches", "Calibration reaches by the ideal controller");
    private readonly Option<int?> loopReaches = Whole(
        "--loop-reaches",
        $"Calibration reaches by the decoder [default: the preset's; {ScratchReaches} with --calibration scratch]");
    private readonly Option<int?> epochs = Whole("--epochs", "The most passes of each fit to stored reaches");
    private readonly Option<int?> before = Whole("--reaches-before", "Reaches from calibration to the disruption [default: 50]");
    private readonly Option<int?> after = Whole("--reaches-after", "Reaches of adaptation after the disruption [default: 50]");
    private readonly Option<int?> probes = Whole("--probes", "Reaches in each probe with learning off [default: 32]");
    private readonly Option<int?> runs = Whole("--runs", "How many runs, their seeds counted up from --seed [default: 10]");
    private readonly Option<int?> jobs = Whole("--jobs", "Runs at once [default: one for each core]");
    private readonly Option<string> missing = Text("--missing-rewards", "SHARE", "Share of steps without a reward [default: 0]");
    private readonly Option<string> wrong = Text("--wrong-rewards", "SHARE", "Share of rewards that are flipped [default: 0]");
    private readonly Option<string> report = ReportOption();

    public SimulateCommand()
        : base(
            "simulate",
            "Let a decoder steer a cursor from simulated neurons, disrupt them, and measure the recovery",
            "betz simulate --task cursor --decoder hebbian --disrupt remap:0.9 --runs 10 --report loop.html")
    {
        Add(task);
        decoder.AddTo(this);
        this.AddOptions(disrupt, runs, jobs, report, taskSet, calibration, offlineReaches, loopReaches, epochs);
        this.AddOptions(before, after, probes, missing, wrong);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var destination = parsed.GetValue(report);
        RequireOutput(destination);
        var plan = Plan(parsed);
        var result = terminal.WithProgress("Simulating", progress => plan.Run(
            parsed.GetValue(jobs) ?? Environment.ProcessorCount,
            done => progress((double)done / plan.Runs, $"{done} of {plan.Runs} runs done")));
        Print(terminal, result);
        if (parsed.GetValue(epochs) is not null && !result.FitsStoredReaches)
        {
            terminal.Warn(
                $"--epochs had no effect: from scratch, {plan.Kind.Name} learns as it steers and is never fitted to stored " +
                "reaches. Lengthen that with --loop-reaches, or add --calibration two-stage.");
        }

        if (destination is not null)
        {
            SimulationReport.Of(result, terminal.Arguments).Save(destination);
            terminal.Line($"Wrote {destination}");
        }

        var json = Describe(result);
        json["report"] = destination;
        return json;
    }

    private static void Print(Terminal terminal, SimulationResult result)
    {
        var plan = result.Plan;
        var usual = plan.Kind.Schema.ToText(plan.Kind.Defaults);
        var changed = Words(plan.Kind.Describe(plan.Options).Except(usual));
        terminal.Line($"{result.Title()}: {result.Summary()}");
        terminal.Line($"Settings: {(changed.Length > 0 ? changed : "the decoder's defaults")}");
        terminal.Line($"Calibration: {plan.Preset.DescribeCalibration()}");
        terminal.Table(result.Probes());
        result.ProbeNotes().ToList().ForEach(terminal.Line);
        terminal.Table(result.Costs());
        result.Warnings.ToList().ForEach(terminal.Warn);

        static string Words(IEnumerable<KeyValuePair<string, string>> pairs) =>
            string.Join(' ', pairs.Select(pair => $"{pair.Key}={pair.Value}"));
    }

    private static JsonObject Describe(SimulationResult result)
    {
        var (plan, cost) = (result.Plan, result.Cost);
        var json = new JsonObject { ["task"] = plan.Task.Name, ["decoder"] = plan.Kind.Name, ["runs"] = plan.Runs };
        AddProbes(json, result.Seconds);
        json["sem"] = AddProbes([], probe => result.ByRun(probe).Sem);
        json["by_run"] = Json.List(result.Runs, run => AddProbes(new JsonObject { ["seed"] = run.Seed }, run.Seconds));
        json["reaches"] = Course(run => run.Course);
        json["untuned_reaches"] = Course(run => run.UntunedCourse);
        json["disruption"] = new JsonObject
        {
            ["kind"] = Disruption.Word(plan.Disruption.Kind),
            ["neurons"] = plan.Disruption.NeuronsHit(plan.Task.Neurons),
            ["time_constant_s"] = plan.Disruption.Seconds,
            ["after_reach"] = result.DisruptedAt,
        };
        json["cost"] = new JsonObject
        {
            ["forward"] = Work(cost.Forward),
            ["learning"] = Work(cost.Learning),
            ["weight_bytes"] = cost.WeightBytes,
            ["state_bytes"] = cost.StateBytes,
        };
        json["calibration"] = plan.Preset.DescribeCalibration();
        json["settings"] = Json.Texts(plan.Kind.Describe(plan.Options));
        json["settings_after_calibration"] = new JsonObject(); // No setting changes then, but keys are promised.
        json["task_settings"] = Json.Texts(ReachTasks.Schema.ToText(plan.Task));
        return json;

        JsonArray Course(Func<RunResult, IReadOnlyList<Reach>> course) => Json.List(
            Enumerable.Range(0, result.Runs[0].Course.Count),
            n => Math.Round(result.Runs.Average(run => course(run)[n].Seconds), 6));

        static JsonObject Work(StepWork work) =>
            new() { ["acs"] = work.Acs, ["macs"] = work.Macs, ["memory_accesses"] = work.MemoryAccesses };
    }

    private static JsonObject AddProbes(JsonObject json, Func<Probe, double> seconds)
    {
        foreach (var (key, probe) in ProbeKeys)
        {
            json[key] = Json.Number(Math.Round(seconds(probe), 6));
        }

        return json;
    }

    private SimulationPlan Plan(ParseResult parsed)
    {
        var usual = SimulationPlan.For(
            ReachTasks.Configure(parsed.GetValue(task) ?? "cursor", DecoderChoice.ParseSettings(parsed.GetValue(taskSet))),
            IntegerModel.Find(decoder.Name(parsed) ?? "") ?? Catalogue.Find(decoder.Name(parsed) ?? Catalogue.DefaultName),
            decoder.Settings(parsed));
        CalibrationKind? asked = parsed.GetResult(calibration) is null ? null : parsed.GetValue(calibration);
        RequireUse(offlineReaches, CalibrationKind.Scratch);
        RequireUse(loopReaches, CalibrationKind.Offline);
        return usual with
        {
            Preset = usual.Preset with
            {
                Calibration = asked ?? usual.Preset.Calibration,
                OfflineReaches = parsed.GetValue(offlineReaches) ?? usual.Preset.OfflineReaches,
                LoopReaches = parsed.GetValue(loopReaches)
                    ?? (asked == CalibrationKind.Scratch ? ScratchReaches : usual.Preset.LoopReaches),
                Epochs = parsed.GetValue(epochs) ?? usual.Preset.Epochs,
            },
            Disruption = parsed.GetValue(disrupt) is { } text ? Disruption.Parse(text) : usual.Disruption,
            Faults = new RewardFaults(ShareOf(missing), ShareOf(wrong)),
            ReachesBefore = parsed.GetValue(before) ?? usual.ReachesBefore,
            ReachesAfter = parsed.GetValue(after) ?? usual.ReachesAfter,
            Probes = parsed.GetValue(probes) ?? usual.Probes,
            Runs = parsed.GetValue(runs) ?? usual.Runs,
            Seed = parsed.GetValue(Seed),
        };

        double ShareOf(Option<string> option) => Disruption.ParseShare(parsed.GetValue(option) ?? "0");

        void RequireUse(Option<int?> reaches, CalibrationKind without)
        {
            if (parsed.GetValue(reaches) is not null && (asked ?? usual.Preset.Calibration) == without)
            {
                throw new InvalidInputException(
                    $"{reaches.Name} has no effect when the calibration is '{ChoiceOption<CalibrationKind>.Word(without)}'. " +
                    "Leave it out, or add --calibration two-stage.");
            }
        }
    }
}
