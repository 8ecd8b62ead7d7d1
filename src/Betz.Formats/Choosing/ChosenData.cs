using Betz.Formats.Layouts;
using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

internal enum TargetUse
{
    Required,
    Optional,

    /// <summary>None are read, though what is known to be a target is still kept out of the inputs.</summary>
    Ignored,
}

/// <summary>The chosen columns at the file's own rate, not yet binned, lagged or split.</summary>
internal sealed record ChosenData(
    DataFile File, Series Inputs, Series? Targets, NumericVariable? Clock, DataSelection Selection, IReadOnlyList<string> Notes)
{
    public int Outputs => Targets?.Columns.Count ?? 0;

    /// <summary>The second file that the targets came from, if any.</summary>
    public string? TargetsPath { get; init; }

    /// <summary>The behaviour's clock, where that is not the inputs'. Spikes are binned along it, targets or none.</summary>
    public NumericVariable? TargetClock { get; init; }
}
