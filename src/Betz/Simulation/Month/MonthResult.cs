namespace Betz.Simulation.Month;

/// <summary>All runs of a month, and for each the control with untuned neurons. Times are mean seconds per target.</summary>
internal sealed record MonthResult(MonthPlan Plan, IReadOnlyList<MonthRun> Runs, IReadOnlyList<MonthRun> Untuned)
{
    /// <summary>The control is close when it takes less than this many times the decoder's time.</summary>
    private const double Close = 1.5;

    public double FirstDay => Runs.Average(run => run.FirstDay);

    public double LastDays => Runs.Average(run => run.LastDays);

    public double InUse => Runs.Average(run => run.InUse);

    public double FrozenLastDays => Runs.Average(run => run.FrozenLastDays);

    public double UntunedLastDays => Untuned.Average(run => run.LastDays);

    public double UntunedInUse => Untuned.Average(run => run.InUse);

    /// <summary>Whether the last days are clearly faster than with neurons that say nothing.</summary>
    public bool BeatsControl => UntunedLastDays >= Close * LastDays;

    public IEnumerable<string> Warnings
    {
        get
        {
            foreach (var same in Runs.Select(run => run.Warning).OfType<string>().CountBy(warning => warning))
            {
                yield return $"In {same.Value} of {Runs.Count} runs: {same.Key}";
            }

            if (!BeatsControl)
            {
                yield return "On the last days the decoder's probes are little or no faster than the untuned control's.";
            }
            else if (UntunedInUse < Close * InUse)
            {
                yield return "In use, the untuned control comes close. Judge the decoder by the probes alone.";
            }
        }
    }
}
