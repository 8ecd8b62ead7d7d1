using Betz.Recordings;

namespace Betz.Formats.Variables;

/// <summary>What a layout knows about a vector that holds the spike times of all units.</summary>
/// <param name="Units">Each spike's unit, as a number or a label.</param>
internal sealed record SpikeFacts(Variable Units)
{
    /// <summary>Every unit in the file's order, with those that never fire.</summary>
    public Variable? Listed { get; init; }

    /// <summary>The numbers of the units that were marked as noise.</summary>
    public Variable? Noise { get; init; }

    public bool CountsSamples { get; init; }

    public double? SampleRate { get; init; }

    public Intervals? Observed { get; init; }

    /// <summary>The rate that a variable states; null if it is none.</summary>
    public static double? RateIn(Variable? variable) =>
        variable is NumericVariable { Count: 1 } rate && rate.Values.Value[0, 0] is > 0 and < 1e12 and var hertz ? hertz : null;
}
