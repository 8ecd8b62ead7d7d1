namespace Betz.Decoders.Hebbian;

/// <summary>The four columns of Nallani and Shah's Table 12.</summary>
internal static class HebbianPresets
{
    // Section 3.3: true-online mode takes a half and 0.8 of the table's 120 and 700 ms.
    public static HebbianOptions IndyOnline { get; } = new()
    {
        Hidden = [256, 128],
        FastRate = 2e-3,
        SlowRate = 2e-4,
        FastTau = TimeSpan.FromMilliseconds(60),
        SlowTau = TimeSpan.FromMilliseconds(560),
        Mix = 0.8,
        SurrogateSlope = 25,
        Passes = new(Epochs: 20, Patience: 20),
    };

    public static HebbianOptions IndyBatched { get; } = IndyOnline with
    {
        Mode = HebbianMode.Batched,
        FastRate = 3e-3,
        SlowRate = 1e-3,
        FastTau = TimeSpan.FromMilliseconds(120),
        SlowTau = TimeSpan.FromMilliseconds(700),
        Mix = 0.5,
        Passes = new(Epochs: 20, Patience: 10),
    };

    public static HebbianOptions MazeOnline { get; } = IndyOnline with
    {
        Hidden = [1024, 512],
        FastRate = 1e-4,
        SlowRate = 1e-5,
        Window = 200,
        Passes = new(Epochs: 3, Patience: 8),
    };

    public static HebbianOptions MazeBatched { get; } =
        IndyBatched with { Hidden = [1024, 512], FastRate = 1e-5, SlowRate = 1e-6 };

    public static IReadOnlyDictionary<string, HebbianOptions> All { get; } = new Dictionary<string, HebbianOptions>
    {
        ["indy-online"] = IndyOnline,
        ["indy-batched"] = IndyBatched,
        ["maze-online"] = MazeOnline,
        ["maze-batched"] = MazeBatched,
    };
}
