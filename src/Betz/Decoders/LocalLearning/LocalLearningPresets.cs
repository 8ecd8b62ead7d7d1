namespace Betz.Decoders.LocalLearning;

/// <summary>The defaults of both decoders, and the network of Taeckens and Shah (2024) for each.</summary>
internal static class LocalLearningPresets
{
    public static LocalLearningOptions Clsnn { get; } = new();

    public static LocalLearningOptions Decolle { get; } = WithPlainReadout(Clsnn) with
    {
        Reset = MembraneReset.Subtract,
        Rate = 12,
        ReadoutRate = 0,
        ReadoutGain = 1,
        SurrogateSlope = 0.4,
    };

    // Section 2.2, and the middles of Table 1's ranges. The paper gives no rate or gains.
    private static LocalLearningOptions Paper { get; } = new()
    {
        Hidden = [65, 40],
        SynapseTau = TimeSpan.FromMilliseconds(1.25),
        MembraneTau = TimeSpan.FromMilliseconds(75),
        ReadoutSynapseTau = TimeSpan.FromMilliseconds(1.25),
        ReadoutTau = [TimeSpan.FromMilliseconds(75)],
        Reset = MembraneReset.Zero,
        Inputs = InputScaling.Raw,
        Rate = 4,
        ReadoutRate = 0,
        ReadoutGain = 2,
        WeightGain = 1,
        SurrogateSlope = 0.3,
        Average = TimeSpan.Zero,
        InputDropout = 0,
        WeightDecay = 0,
    };

    public static IReadOnlyDictionary<string, LocalLearningOptions> OfClsnn { get; } =
        new Dictionary<string, LocalLearningOptions> { ["paper"] = Paper };

    public static IReadOnlyDictionary<string, LocalLearningOptions> OfDecolle { get; } =
        new Dictionary<string, LocalLearningOptions> { ["paper"] = WithPlainReadout(Paper) with { ReadoutGain = 1 } };

    private static LocalLearningOptions WithPlainReadout(LocalLearningOptions options) =>
        options with { ReadoutSynapseTau = TimeSpan.Zero, ReadoutTau = [TimeSpan.Zero] };
}
