using Betz.Running;
using Betz.Training;

namespace Betz.Simulation.Month;

/// <summary>A day's mean seconds per target: in use, and then on probes of the adapted model and of the frozen copy.</summary>
internal readonly record struct MonthDay(double InUse, double Probe, double Frozen);

/// <summary>One person's month, from calibration to the last day. Times are mean seconds per target.</summary>
internal sealed record MonthRun(long Seed, Feel Feel, double FirstDay, IReadOnlyList<MonthDay> Days, string? Warning)
{
    private const int MostLastDays = 5;

    /// <summary>How many days the end of the month is judged on: five, or the later half of a shorter run.</summary>
    public int LastDayCount => Math.Min(MostLastDays, (Days.Count + 1) / 2);

    public double LastDays => Days.TakeLast(LastDayCount).Average(day => day.Probe);

    public double FrozenLastDays => Days.TakeLast(LastDayCount).Average(day => day.Frozen);

    public double InUse => Days.Average(day => day.InUse);

    /// <summary>A month on untuned neurons is the control, and has no frozen copy.</summary>
    public static MonthRun Of(MonthPlan plan, long seed, bool tuned)
    {
        var scene = tuned ? plan.Scene : plan.Scene with { Tuning = 0 };
        var user = new MonthUser(scene, seed);
        var frozen = plan.NewModel(seed);
        var training = Trainer.Train(frozen, [user.Calibrate()], new TrainingOptions { Epochs = plan.Epochs, Threads = 1 });
        var feel = user.ChooseFeel(frozen);
        var probeSeconds = scene.Probe.TotalSeconds;

        // The first day is measured for as long as the last days together, with which it is compared.
        var firstDay = user.Probe(frozen, feel, MostLastDays * probeSeconds);
        var runner = new Runner(frozen.Clone(), MonthUser.PolicyOf(plan.Teacher));
        var days = new List<MonthDay>();
        while (days.Count < scene.Days)
        {
            user.Array.PassNight();
            runner.Restart();
            days.Add(new MonthDay(
                InUse: user.Work(runner, plan.Teacher, feel, scene.Use.TotalSeconds),
                Probe: user.Probe(runner.Model, feel, probeSeconds),
                Frozen: tuned ? user.Probe(frozen, feel, probeSeconds) : double.NaN));
        }

        return new MonthRun(seed, feel, firstDay, days, training.Warning);
    }
}
