namespace Betz.Decoders.Reward;

/// <summary>Zhou and Basu's networks and pretraining (sections 4.4, 5.1 and 5.2), on counts as they are.</summary>
internal static class RewardPresets
{
    public static IReadOnlyDictionary<string, DsnnOptions> Dsnn { get; } = For(new DsnnOptions());

    public static IReadOnlyDictionary<string, BanditronOptions> Banditron { get; } = For(new BanditronOptions());

    public static IReadOnlyDictionary<string, AgrelOptions> Agrel { get; } = For(new AgrelOptions());

    private static Dictionary<string, T> For<T>(T defaults)
        where T : DsnnOptions
    {
        DsnnOptions paper = (DsnnOptions)defaults with { Standardise = false, Trim = 0, InputDropout = 0, ChannelDropout = 0 };
        return new Dictionary<string, T>
        {
            ["open-loop"] = (T)(paper with { Hidden = [30, 30], Dropout = 0.1, Rate = 0.01 }),
            ["closed-loop"] = (T)(paper with { Hidden = [65, 40], Dropout = 0.3, Rate = 0.005 }),
        };
    }
}
