using System.Text.Json.Nodes;
using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using Betz.Studies.Reports;

namespace Betz.Cli.Output;

/// <summary>A simulation of reaches, for the terminal and as JSON.</summary>
internal static class SimulationOutput
{
    private static readonly (string Key, Probe Probe)[] ProbeKeys =
    [
        ("ideal_s", Probe.Ideal), ("probe_calibrated_s", Probe.Calibrated), ("probe_before_s", Probe.Before),
        ("probe_disrupted_s", Probe.Disrupted), ("probe_after_s", Probe.After), ("frozen_after_s", Probe.Frozen),
        ("untuned_probe_s", Probe.Untuned),
    ];

    public static void Print(Terminal terminal, SimulationResult result)
    {
        var plan = result.Plan;
        terminal.Line($"{result.Title()}: {result.Summary()}");
        PrintSettings(terminal, plan.Kind, plan.Options);
        terminal.Line($"Calibration: {plan.Preset.DescribeCalibration()}");
        terminal.Table(result.Probes());
        result.ProbeNotes().ToList().ForEach(terminal.Line);
        terminal.Table(result.Costs());
        result.Warnings.ToList().ForEach(terminal.Warn);
    }

    /// <summary>Those that differ from the decoder's defaults.</summary>
    public static void PrintSettings(Terminal terminal, DecoderKind kind, DecoderOptions options)
    {
        var changed = kind.Describe(options).Except(kind.Schema.ToText(kind.Defaults));
        var words = string.Join(' ', changed.Select(pair => $"{pair.Key}={pair.Value}"));
        terminal.Line($"Settings: {(words.Length > 0 ? words : "the decoder's defaults")}");
    }

    public static JsonObject Describe(SimulationResult result)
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
}
