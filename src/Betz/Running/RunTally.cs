namespace Betz.Running;

/// <summary>How often each thing has happened in a run.</summary>
internal sealed class RunTally
{
    public long Learned { get; set; }

    /// <summary>Outputs that the speed limit shortened.</summary>
    public long Limited { get; set; }

    public long Fallbacks { get; set; }
}
