using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Settings;
using Betz.Simulation.Month;
using Betz.Studies.Reports;

namespace Betz.Cli.Output;

/// <summary>A simulated month, for the terminal and as JSON.</summary>
internal static class MonthOutput
{
    public static void Print(Terminal terminal, MonthResult result)
    {
        terminal.Line(result.Verdict());
        terminal.Line(result.Summary());
        SimulationOutput.PrintSettings(terminal, result.Plan.Kind, result.Plan.Options);
        terminal.Table(result.Times());
        MonthTables.TimeNotes().ToList().ForEach(terminal.Line);
        result.Warnings.ToList().ForEach(terminal.Warn);
    }

    public static JsonObject Describe(MonthResult result)
    {
        var plan = result.Plan;
        var json = new JsonObject
        {
            ["task"] = MonthScenes.TaskName,
            ["simulated"] = true,
            ["decoder"] = plan.Kind.Name,
            ["adapt"] = Names<Adaptation>.Of(MonthUser.PolicyOf(plan.Teacher).Adaptation),
            ["goals"] = plan.Teacher == TeacherKind.Goals,
            ["runs"] = plan.Runs,
        };
        AddTimes(json, result);
        json["by_day"] = Json.List(Enumerable.Range(0, plan.Scene.Days), n => Day(result, n));
        json["by_run"] = Json.List(result.Runs.Zip(result.Untuned), pair => Run(plan, pair.First, pair.Second));
        json["settings"] = Json.Texts(plan.Kind.Describe(plan.Options));
        json["task_settings"] = Json.Texts(MonthScenes.Schema.ToText(plan.Scene));
        return json;
    }

    private static JsonObject Day(MonthResult result, int index) => new()
    {
        ["day"] = index + 1,
        ["probe_s"] = Rounded(result.Runs.Average(run => run.Days[index].Probe)),
        ["in_use_s"] = Rounded(result.Runs.Average(run => run.Days[index].InUse)),
        ["frozen_s"] = Rounded(result.Runs.Average(run => run.Days[index].Frozen)),
        ["untuned_s"] = Rounded(result.Untuned.Average(run => run.Days[index].Probe)),
    };

    private static JsonObject Run(MonthPlan plan, MonthRun run, MonthRun untuned)
    {
        var json = new JsonObject { ["seed"] = run.Seed, ["smoothing"] = run.Feel.Smoothing, ["gain"] = run.Feel.Gain };
        AddTimes(json, new MonthResult(plan, [run], [untuned]));
        return json;
    }

    private static void AddTimes(JsonObject json, MonthResult result)
    {
        json["first_day_s"] = Rounded(result.FirstDay);
        json["last_days_s"] = Rounded(result.LastDays);
        json["in_use_s"] = Rounded(result.InUse);
        json["frozen_last_days_s"] = Rounded(result.FrozenLastDays);
        json["untuned_last_days_s"] = Rounded(result.UntunedLastDays);
        json["untuned_in_use_s"] = Rounded(result.UntunedInUse);
    }

    private static double Rounded(double seconds) => Math.Round(seconds, 6);
}
