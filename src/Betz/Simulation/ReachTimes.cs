using Betz.Simulation.Protocol;

namespace Betz.Simulation;

/// <summary>Mean seconds a reach, on probes with learning off. A time-out counts as the limit.</summary>
public sealed class ReachTimes
{
    private readonly SimulationResult result;

    internal ReachTimes(SimulationResult result) => this.result = result;

    /// <summary>For a cursor that does as the user intends.</summary>
    public double Ideal => result.Seconds(Probe.Ideal);

    /// <summary>Just before the disruption.</summary>
    public double Before => result.Seconds(Probe.Before);

    /// <summary>After the disruption and 50 reaches of adaptation.</summary>
    public double After => result.Seconds(Probe.After);

    /// <summary>For a copy that has not learned since the disruption.</summary>
    public double Frozen => result.Seconds(Probe.Frozen);

    /// <summary>For the same decoder and protocol on neurons that ignore the user.</summary>
    public double Untuned => result.Seconds(Probe.Untuned);

    /// <summary>Whether learning diverged, or a control came close.</summary>
    public IReadOnlyList<string> Warnings => [.. result.Warnings];
}
