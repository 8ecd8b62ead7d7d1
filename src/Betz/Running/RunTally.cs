namespace Betz.Running;

/// <summary>How often each thing has happened in a run.</summary>
internal sealed class RunTally
{
    public long Learned { get; set; }

    /// <summary>Outputs that the speed limit shortened.</summary>
    public long Limited { get; set; }

    /// <summary>Bins that the guard kept from all adaptation, brief artefacts included.</summary>
    public long Withheld { get; set; }

    public long Fallbacks { get; set; }
}
