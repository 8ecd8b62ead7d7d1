namespace Betz.Health;

/// <summary>What can go wrong with a running decoder.</summary>
[Flags]
public enum HealthFaults
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>A spiking layer has all but stopped firing.</summary>
    RateCollapse = 1,

    /// <summary>A spiking layer is at over half of its full load.</summary>
    Saturation = 2,

    /// <summary>The error has stayed far above what it was.</summary>
    RisingError = 4,

    /// <summary>Weights swing to and fro by a large share of their size.</summary>
    WeightJitter = 8,
}

/// <summary>The first time that a fault was seen.</summary>
public sealed class HealthFinding
{
    internal HealthFinding(HealthFaults fault, long bin, string symptom, string remedy) =>
        (Fault, Bin, Symptom, Remedy) = (fault, bin, symptom, remedy);

    /// <summary>Which fault it is.</summary>
    public HealthFaults Fault { get; }

    /// <summary>How many bins had been observed by then.</summary>
    public long Bin { get; }

    /// <summary>What was measured, as a sentence.</summary>
    public string Symptom { get; }

    /// <summary>What to do about it, as a sentence.</summary>
    public string Remedy { get; }

    /// <summary>The symptom and the remedy.</summary>
    public override string ToString() => $"{Symptom} {Remedy}";
}
