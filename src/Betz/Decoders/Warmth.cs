using Betz.State;

namespace Betz.Decoders;

/// <summary>
/// Counts down from the last lesson. Until it runs out, what only learning needs keeps up with the inputs, in case another
/// lesson comes; after that, a frozen decoder pays nothing for being able to learn.
/// </summary>
internal readonly struct Warmth(int[] binsLeft, int bins)
{
    public bool IsCold => binsLeft[0] == 0;

    public static Warmth Lasting(int bins, DecoderState state) =>
        new(state.Indices("warm_for", 1, bins + 1, StateRole.Activity), bins);

    /// <summary>Counts off one bin, and tells whether any warmth is left.</summary>
    public bool OutlastsBin() => binsLeft[0] > 0 && --binsLeft[0] > 0;

    public void Renew() => binsLeft[0] = bins;
}
