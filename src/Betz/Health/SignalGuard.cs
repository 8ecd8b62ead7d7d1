namespace Betz.Health;

internal enum SignalFault
{
    None,

    /// <summary>Nearly all channels are zero or missing.</summary>
    Silent,

    /// <summary>Nearly all channels repeat their last value.</summary>
    Stuck,

    /// <summary>The channels are far outside their range together.</summary>
    Burst,
}

/// <summary>
/// Tells a faulty signal from a sound one, with no labels and before anything has adapted to it. It works in integers, so that
/// betz_guard.h can be its twin. Rates are in Q30 of a change per bin, and levels in Q8 of a standard deviation.
/// </summary>
internal sealed class SignalGuard
{
    public const int LevelBits = 8;

    /// <summary>One channel adds no more than this many standard deviations to the level.</summary>
    public const int LevelLimit = 4;

    /// <summary>A bin this far from the usual level is an artefact. Vigorous movement reaches about 1.5.</summary>
    private const int ArtefactLevel = 563;

    /// <summary>Until a level is usual, only one this far from the training's is an artefact: a new day may start high.</summary>
    private const int FirstLevel = 3 << LevelBits;

    /// <summary>What is left above this adds up toward a burst.</summary>
    private const int SlackLevel = 1 << LevelBits;

    /// <summary>The array is flat once it has fallen this many changes short of a quarter of its usual ones.</summary>
    private const long FlatDeficit = 8L << ChannelLife.RateBits;

    private readonly int flatBins, clearBins, warmUpBins, newLevelBins, firstLevelBins, risingBins, fallingBins, burstExcess;
    private long deficit, usualLevel;
    private int age, excess, binsFlat, binsSound, binsInBurst;
    private bool takesAnyLevel;

    public SignalGuard(ChannelLife channels, double binSeconds)
    {
        Channels = channels;
        flatBins = ChannelLife.BinsIn(0.25, binSeconds);
        clearBins = ChannelLife.BinsIn(1, binSeconds);
        warmUpBins = ChannelLife.BinsIn(2, binSeconds);
        fallingBins = ChannelLife.BinsIn(3, binSeconds);
        risingBins = ChannelLife.BinsIn(30, binSeconds);
        firstLevelBins = ChannelLife.BinsIn(10, binSeconds);
        newLevelBins = ChannelLife.BinsIn(300, binSeconds);
        burstExcess = ChannelLife.BinsIn(2, binSeconds) << LevelBits;
    }

    public ChannelLife Channels { get; }

    /// <summary>A fault that has lasted long enough to be announced. It ends after a second of sound signal.</summary>
    public SignalFault Fault { get; private set; }

    /// <summary>Whether nothing may adapt to the last bin: it is part of a fault, or may be the start of one.</summary>
    public bool Withholds { get; private set; }

    /// <summary>Whether the last bin says nothing of movement, so that the channels' means serve a decoder better.</summary>
    public bool IsBlank { get; private set; }

    /// <summary>The numbers that the C twin takes from here.</summary>
    public (string Name, long Value)[] Constants =>
    [
        ("LEVEL_LIMIT", LevelLimit << LevelBits), ("ARTEFACT_LEVEL", ArtefactLevel), ("SLACK_LEVEL", SlackLevel),
        ("BURST_EXCESS", burstExcess), ("FLAT_DEFICIT", FlatDeficit), ("FLAT_BINS", flatBins), ("CLEAR_BINS", clearBins),
        ("WARM_UP_BINS", warmUpBins), ("NEW_LEVEL_BINS", newLevelBins), ("RISING_BINS", risingBins),
        ("FALLING_BINS", fallingBins), ("FIRST_LEVEL", FirstLevel), ("FIRST_LEVEL_BINS", firstLevelBins),
    ];

    /// <param name="bin">As the model would get it.</param>
    /// <param name="level">The mean of its standardised channels, each limited to <see cref="LevelLimit"/>.</param>
    public void Judge(ReadOnlySpan<float> bin, int level)
    {
        var distance = DistanceOf(level);
        var isArtefact = distance > ArtefactLevel;
        excess = Math.Clamp(excess + distance - SlackLevel, 0, burstExcess);
        var isBurst = excess == burstExcess;

        Channels.Observe(bin, learnsRates: !isArtefact && Fault != SignalFault.Burst);
        var shortfall = (Channels.LiveRate / 4) - ((long)Channels.Changed << ChannelLife.RateBits);
        deficit = Math.Clamp(deficit + shortfall, 0, 2 * FlatDeficit);
        var isFlat = deficit >= FlatDeficit || Channels.AreNearlyAllDead;
        binsFlat = isFlat ? Math.Min(binsFlat + 1, flatBins) : 0;

        IsBlank = binsFlat == flatBins || isArtefact;
        binsSound = isFlat || isBurst ? 0 : Math.Min(binsSound + 1, clearBins);
        Fault = binsFlat == flatBins ? (Channels.AreMostlyZero ? SignalFault.Silent : SignalFault.Stuck)
            : isBurst && !isFlat ? SignalFault.Burst
            : binsSound == clearBins ? SignalFault.None
            : Fault;
        Withholds = Fault != SignalFault.None || isFlat || isArtefact;
        FollowLevel(level, isArtefact);
    }

    /// <summary>Takes the level of the next seconds as usual, whatever it is.</summary>
    public void AcceptLevel() => Begin(takesAny: true);

    /// <summary>Learns the usual level anew, as after a change of the scaling. A burst that is under way stays one.</summary>
    public void Restart()
    {
        if (Fault != SignalFault.Burst)
        {
            Begin(takesAny: false);
        }
    }

    private void Begin(bool takesAny)
    {
        takesAnyLevel = takesAny;
        age = 0;
        excess = 0;
        binsInBurst = 0;
    }

    private int DistanceOf(int level)
    {
        if (age < warmUpBins)
        {
            return takesAnyLevel || Math.Abs(level) <= FirstLevel ? 0 : Math.Abs(level);
        }

        // Nothing between the usual level and the training's own is a burst.
        var usual = (int)(usualLevel >> 16);
        return Math.Abs(level - Math.Clamp(level, Math.Min(usual, 0), Math.Max(usual, 0)));
    }

    // The usual level falls faster than it rises, since on a new day it starts high and the input scaling then takes it down.
    private void FollowLevel(int level, bool isArtefact)
    {
        // A level that is there from the start, or is low, is far more often another gain than noise.
        binsInBurst = Fault == SignalFault.Burst ? binsInBurst + 1 : 0;
        if (binsInBurst >= (age < warmUpBins || level < 0 ? firstLevelBins : newLevelBins))
        {
            AcceptLevel();
        }

        if (isArtefact || (Withholds && (age >= warmUpBins || binsFlat > 0)))
        {
            return;
        }

        age = Math.Min(age + 1, risingBins);
        var step = ((long)level << 16) - usualLevel;
        usualLevel += step / Math.Min(age, step > 0 ? risingBins : fallingBins);
    }
}
