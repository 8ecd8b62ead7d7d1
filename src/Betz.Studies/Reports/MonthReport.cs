using Betz.Simulation.Month;
using Betz.Studies.Charts;
using Betz.Studies.Pages;
using Betz.Studies.Statistics;

namespace Betz.Studies.Reports;

/// <summary>The report of a simulated month.</summary>
internal static class MonthReport
{
    public static Page Of(MonthResult result, IEnumerable<string> arguments)
    {
        var plan = result.Plan;
        var page = new Page(result.Title(), $"{result.Verdict()} {result.Summary()}");
        page.Headline(
            ($"{result.LastDays:F2} s", $"Adapting, {result.LastDaysName()}"),
            ($"{result.FirstDay:F2} s", "First day"),
            ($"{result.FrozenLastDays:F2} s", $"Frozen copy, {result.LastDaysName()}"),
            ($"{result.UntunedLastDays:F2} s", $"Untuned control, {result.LastDaysName()}"));
        result.Warnings.ToList().ForEach(page.Warning);

        page.Section("Time to target");
        page.Table(result.Times());
        page.Note(string.Join(' ', MonthTables.TimeNotes()));
        Course(page, result);

        page.Section("Settings");
        var feels = result.Runs.Select(run => $"{run.Feel.Smoothing} and {run.Feel.Gain}").Distinct();
        page.Note(
            $"Each run keeps the rig's smoothing and gain that were fastest on its first day: {string.Join("; ", feels)}.");
        page.Settings(MonthScenes.TaskName, MonthScenes.Schema.ToText(plan.Scene));
        page.Settings(plan.Kind.Name, plan.Kind.Describe(plan.Options));
        page.Command(arguments);
        return page;
    }

    private static void Course(Page page, MonthResult result)
    {
        var adapting = Probes("adapting", Pen.At(0), result.Runs, day => day.Probe);
        var frozen = Probes("frozen copy", Pen.At(1), result.Runs, day => day.Frozen);
        var untuned = Probes("untuned control", Pen.At(6) with { Dashed = true }, result.Untuned, day => day.Probe);
        page.Figure(
            "Day by day",
            "Probes with learning off, after each day's use: the mean over runs, with its standard error. Day 0 is the first " +
            "day, that of calibration. Lower is better.",
            Chart(height: 320, adapting, frozen, untuned));

        var inUse = new Line("in use", Pen.At(2), [.. ByDay(result.Runs, day => day.InUse)]);
        LinePoint[] level = [new(0, result.FirstDay), new(result.Plan.Scene.Days, result.FirstDay)];
        var first = new Line("first day", Pen.Truth with { Dashed = true }, level);
        page.Figure(
            "The adapting decoder, closer",
            "Each day's use, with learning on, begins with the night's drift still to be made up for. The probe follows it.",
            Chart(height: 260, adapting with { Name = "probes" }, inUse, first));
    }

    private static LineChart Chart(int height, params Line[] lines) =>
        new("day", "seconds per target", lines) { Height = height, Counted = true };

    private static Line Probes(string name, Pen pen, IReadOnlyList<MonthRun> runs, Func<MonthDay, double> seconds) =>
        new(name, pen, [new Sample(runs.Select(run => run.FirstDay)).At(0), .. ByDay(runs, seconds)]);

    private static IEnumerable<LinePoint> ByDay(IReadOnlyList<MonthRun> runs, Func<MonthDay, double> seconds) =>
        Enumerable.Range(0, runs[0].Days.Count).Select(n => new Sample(runs.Select(run => seconds(run.Days[n]))).At(n + 1));
}
