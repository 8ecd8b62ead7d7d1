using Betz.Simulation.Month;

namespace Betz.Simulation;

/// <summary>Mean seconds per target in a simulated month. A miss counts as 10 s.</summary>
public sealed class MonthTimes
{
    private readonly MonthResult result;

    internal MonthTimes(MonthResult result) => this.result = result;

    /// <summary>On the day of calibration, with learning off.</summary>
    public double FirstDay => result.FirstDay;

    /// <summary>On the last five days, or the later half of a shorter run, with learning off.</summary>
    public double LastDays => result.LastDays;

    /// <summary>Over all the days' use, while it adapts.</summary>
    public double InUse => result.InUse;

    /// <summary>On the last days, for a copy that has not adapted.</summary>
    public double Frozen => result.FrozenLastDays;

    /// <summary>On the last days, for the same decoder and protocol on neurons that ignore the person.</summary>
    public double Untuned => result.UntunedLastDays;

    /// <summary>Whether training diverged, or the control came close.</summary>
    public IReadOnlyList<string> Warnings => [.. result.Warnings];
}
