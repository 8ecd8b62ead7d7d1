namespace Betz.Running;

/// <summary>What a runner does about a faulty signal, a long rest and suspect labels.</summary>
public enum Guard
{
    /// <summary>Nothing adapts to them.</summary>
    Learning,

    /// <summary>As <see cref="Learning"/>; and the output is zero while the signal is faulty.</summary>
    Hold,

    /// <summary>The model learns from whatever comes.</summary>
    Off,
}
