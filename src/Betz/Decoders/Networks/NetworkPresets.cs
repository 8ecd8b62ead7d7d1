namespace Betz.Decoders.Networks;

/// <summary>Nallani and Shah's baselines (section 4.1 and Table 13), without the regularisers that they do not list.</summary>
internal static class NetworkPresets
{
    private const int SequenceSteps = 10;

    private static readonly (string Name, TimeSpan Bin)[] DataSets =
        [("indy", TimeSpan.FromMilliseconds(50)), ("maze", TimeSpan.FromMilliseconds(10))];

    public static IReadOnlyDictionary<string, LstmOptions> Lstm { get; } =
        For(_ => new LstmOptions { Hidden = [256, 256], WeightDecay = 1e-5, Memory = TimeSpan.Zero });

    public static IReadOnlyDictionary<string, GruOptions> Gru { get; } =
        For(_ => new GruOptions { Hidden = [256, 256], WeightDecay = 1e-5, Memory = TimeSpan.Zero });

    // Table 12's layers, and its decays of 0.7 and 0.5 per bin.
    public static IReadOnlyDictionary<string, BpttSnnOptions> Snn { get; } = For(data => new BpttSnnOptions
    {
        Hidden = data.Name == "maze" ? [1024, 512] : [256, 128],
        MembraneTau = data.Bin / -Math.Log(0.7),
        OutputTau = data.Bin / -Math.Log(0.5),
        SurrogateSlope = 25,
        Standardise = false,
        WeightDecay = 0,
    });

    private static Dictionary<string, T> For<T>(Func<(string Name, TimeSpan Bin), T> network)
        where T : NetworkOptions =>
        DataSets.ToDictionary(data => data.Name, data => (T)((NetworkOptions)network(data) with
        {
            Optimiser = Optimiser.Adam,
            Rate = 1e-3,
            Clip = 0,
            Dropout = 0,
            InputDropout = 0,
            ChannelDropout = 0,
            Sequence = SequenceSteps * data.Bin,
            Warmup = TimeSpan.Zero,
            Batch = 64,
            Repeats = SequenceSteps,
            Averaging = 0,
            Passes = new(Epochs: 50, Patience: 10),
        }));
}
