namespace Betz.Health;

/// <summary>
/// Tells which channels are dead: silent, stuck or missing for far longer than their own rate of change makes plausible. It works
/// in integers, as <see cref="SignalGuard"/> does.
/// </summary>
internal sealed class ChannelLife
{
    public const int RateBits = 30;

    /// <summary>Real units are bursty, and miss far more changes than chance would. Many at once need less proof.</summary>
    private const long MissedAlone = 400L << RateBits, MissedTogether = 80L << RateBits, MissedWithOthers = 30L << RateBits;

    private const int LongestFlat = 1 << 24;

    private readonly float[] last;
    private readonly int[] rates, flatFor;
    private readonly bool[] dead;
    private readonly int aloneBins, togetherBins, memoryBins, many;
    private int experience;
    private bool areManyQuiet;

    /// <param name="rates">How often each channel is expected to change in a bin, until it has shown its own rate.</param>
    /// <param name="binSeconds">The width of a bin.</param>
    public ChannelLife(int[] rates, double binSeconds)
    {
        this.rates = rates;
        last = [.. Enumerable.Repeat(float.NaN, rates.Length)];
        flatFor = new int[rates.Length];
        dead = new bool[rates.Length];
        aloneBins = BinsIn(5, binSeconds);
        togetherBins = BinsIn(2, binSeconds);
        memoryBins = BinsIn(60, binSeconds);
        experience = BinsIn(4, binSeconds);
        many = Math.Max(3, rates.Length / 12);
    }

    /// <summary>The channels that the operator leaves out, which are neither dead nor alive.</summary>
    public bool[]? Masked { get; init; }

    public ReadOnlySpan<bool> Dead => dead;

    public int DeadCount { get; private set; }

    /// <summary>How many channels changed in the last bin.</summary>
    public int Changed { get; private set; }

    /// <summary>How many of the living channels usually do.</summary>
    public long LiveRate { get; private set; }

    /// <summary>Whether too little is left to decode or learn from.</summary>
    public bool AreNearlyAllDead { get; private set; }

    public bool AreMostlyZero { get; private set; }

    /// <summary>The numbers that betz_channel_life.h takes from here, before the first bin.</summary>
    public (string Name, long Value)[] Constants =>
    [
        ("RATE_ONE", 1 << RateBits), ("LONGEST_FLAT", LongestFlat), ("MANY", many), ("FIRST_EXPERIENCE", experience),
        ("MISSED_ALONE", MissedAlone), ("MISSED_TOGETHER", MissedTogether), ("MISSED_WITH_OTHERS", MissedWithOthers),
        ("ALONE_BINS", aloneBins), ("TOGETHER_BINS", togetherBins), ("MEMORY_BINS", memoryBins),
    ];

    public static int BinsIn(double seconds, double binSeconds) => (int)Math.Clamp(Math.Round(seconds / binSeconds), 1, 1 << 20);

    /// <summary>A little under the chance that a Poisson count with this mean differs from the one before.</summary>
    public static int RateOf(double spikesPerBin) => (int)(2.0 * (1 << RateBits) * spikesPerBin / (1 + (2.5 * spikesPerBin)));

    /// <summary>An artefact teaches no rate, except that of a channel which nothing else has moved for long.</summary>
    public void Observe(ReadOnlySpan<float> bin, bool learnsRates)
    {
        int changed = 0, quiet = 0, deadCount = 0, alive = 0, filled = 0;
        long liveRate = 0, deadRate = 0;
        for (var c = 0; c < bin.Length; c++)
        {
            if (Masked?[c] == true)
            {
                flatFor[c] = 0;
                dead[c] = false;
                continue;
            }

            var isMissing = !float.IsFinite(bin[c]);
            var changes = !isMissing && bin[c] != last[c];
            if (changes && (learnsRates || flatFor[c] >= togetherBins))
            {
                // One change in the bins since the last, weighed against all that came before. An outage at most halves the rate.
                var gap = dead[c] ? Math.Min(flatFor[c], experience) : flatFor[c];
                rates[c] = (int)((((long)rates[c] * experience) + (1 << RateBits)) / (experience + gap + 1));
            }

            last[c] = bin[c];
            flatFor[c] = changes ? 0 : Math.Min(flatFor[c] + 1, LongestFlat);
            var missed = (long)rates[c] * flatFor[c];
            var isQuiet = flatFor[c] >= togetherBins && (missed > MissedWithOthers || isMissing);
            var isLongQuiet = flatFor[c] >= aloneBins && missed > MissedAlone;
            dead[c] = !changes && (dead[c] || isLongQuiet || (isQuiet && (areManyQuiet || isMissing)));

            changed += changes ? 1 : 0;
            quiet += isQuiet && (missed > MissedTogether || isMissing) ? 1 : 0;
            filled += !isMissing && bin[c] != 0 ? 1 : 0;
            deadCount += dead[c] ? 1 : 0;
            alive += flatFor[c] < aloneBins && !dead[c] ? 1 : 0;
            deadRate += dead[c] ? rates[c] : 0;
            liveRate += dead[c] ? 0 : rates[c];
        }

        experience = Math.Min(experience + 1, memoryBins);
        areManyQuiet = quiet >= many;
        Changed = changed;
        DeadCount = deadCount;
        LiveRate = liveRate;
        AreNearlyAllDead = deadCount > 0 && (liveRate < deadRate / 16 || alive <= Math.Min(1, deadCount / 2));
        AreMostlyZero = ((long)filled << RateBits) < (liveRate + deadRate) / 4;
    }
}
