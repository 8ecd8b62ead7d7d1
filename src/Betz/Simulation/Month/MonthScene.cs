using Betz.Settings;

namespace Betz.Simulation.Month;

/// <summary>A person, their array and their days. The defaults are those of Wilson et al. (2025).</summary>
internal sealed record MonthScene
{
    public const double BinSeconds = 0.02;

    /// <summary>Goals lie within ±0.5 on both axes, and the cursor stops at this.</summary>
    public const float Wall = 0.6f;

    /// <summary>Counts of spikes whose baselines wander, and a person who rests now and then.</summary>
    public static MonthScene Home { get; } = new() { Spikes = true, Idle = 0.1 };

    [Setting("Channels of the array", Min = 2, Max = 4096)]
    public int Channels { get; init; } = 192;

    [Setting("Length of each axis's tuning, against noise of 0.3 a channel", Max = 100)]
    public double Tuning { get; init; } = 0.63;

    [Setting("Cosine between one day's tuning and the next's; at 1 nothing drifts", Max = 1)]
    public double Kept { get; init; } = 0.91;

    [Setting("How late the person sees the cursor", Max = 2)]
    public TimeSpan Delay { get; init; } = TimeSpan.FromMilliseconds(200);

    [Setting("Poisson counts with baselines that change each night, in place of Gaussian features")]
    public bool Spikes { get; init; }

    [Setting("Chance, after each target, that the person rests for 2 to 20 s", Max = 1)]
    public double Idle { get; init; }

    [Setting("Days of use after the day of calibration", Min = 1, Max = 3650)]
    public int Days { get; init; } = 30;

    [Setting("Use on each day", Min = 20, Max = 36000)]
    public TimeSpan Use { get; init; } = TimeSpan.FromMinutes(2);

    [Setting("Each day's probe with learning off", Min = 10, Max = 3600)]
    public TimeSpan Probe { get; init; } = TimeSpan.FromSeconds(40);
}
