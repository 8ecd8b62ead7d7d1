using Betz.Simulation.Month;
using Betz.Studies.Pages;
using Betz.Studies.Statistics;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>What the terminal and the report both say of a simulated month.</summary>
internal static class MonthTables
{
    /// <summary>A decoder that ends within this many times its first day's time has held up.</summary>
    private const double Held = 1.15;

    public static string Title(this MonthResult result) =>
        $"{result.Plan.Kind.Name} over {Count(result.Plan.Scene.Days, "simulated day")}";

    public static string Verdict(this MonthResult result)
    {
        var outcome = !result.BeatsControl ? "ended without control of the cursor"
            : result.LastDays <= Held * result.FirstDay ? "kept control of the cursor"
            : "kept control of the cursor but became slower";
        return $"Adapting from {Source(result.Plan.Teacher)}, {result.Plan.Kind.Name} {outcome}: " +
            $"a target took {result.FirstDay:F2} s on the first day and {result.LastDays:F2} s on the {result.LastDaysName()}, " +
            $"when a frozen copy took {result.FrozenLastDays:F2} s.";
    }

    public static string Summary(this MonthResult result)
    {
        var scene = result.Plan.Scene;
        var drift = scene.Kept == 1 ? "do not drift" : $"keep a cosine of {scene.Kept} with the day before";
        return $"All data is simulated: {Count(result.Runs.Count, "run")} with {scene.Use.TotalSeconds:0.#} s of use a day, " +
            $"on {scene.Channels} channels that {drift}.";
    }

    public static string LastDaysName(this MonthResult result) =>
        result.Runs[0].LastDayCount is > 1 and var days ? $"last {days} days" : "last day";

    public static Table Times(this MonthResult result)
    {
        return new(
            ["Seconds per target", "first day", result.LastDaysName(), "in use"],
            [
                Adapting("Adapting", result.Runs),
                ["Frozen copy", Mean(result.Runs, run => run.FirstDay), Mean(result.Runs, run => run.FrozenLastDays), "-"],
                Adapting("Untuned control", result.Untuned),
            ]);

        static string[] Adapting(string name, IReadOnlyList<MonthRun> runs) =>
            [name, Mean(runs, run => run.FirstDay), Mean(runs, run => run.LastDays), Mean(runs, run => run.InUse)];

        static string Mean(IEnumerable<MonthRun> runs, Func<MonthRun, double> seconds) =>
            MeanAndSem(new Sample(runs.Select(seconds)));
    }

    public static IEnumerable<string> TimeNotes() =>
    [
        $"Mean ± standard error over runs. A time includes the dwell, and a miss counts as {Person.LimitSeconds} s.",
        "The first and last days are probes with learning off. In use, learning is on.",
        "The frozen copy stays as it was calibrated, and meets the same drift.",
        "The untuned control is calibrated and adapts in the same way, on neurons that ignore the person: it must fail.",
    ];

    private static string Source(TeacherKind teacher) => teacher switch
    {
        TeacherKind.Cursor => "the cursor alone",
        TeacherKind.Goals => "the cursor and its goals",
        TeacherKind.Targets => "the true intent",
        _ => "its inputs alone",
    };
}
