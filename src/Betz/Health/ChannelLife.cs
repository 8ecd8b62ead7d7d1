using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Betz.Health;

/// <summary>
/// Tells which channels are dead: silent, stuck or missing for far longer than their own rate of change makes plausible. It works
/// in whole numbers, as <see cref="SignalGuard"/> does. They are held as doubles, in which they are exact and vectors can divide.
/// </summary>
internal sealed class ChannelLife
{
    public const int RateBits = 30;

    /// <summary>Real units are bursty, and miss far more changes than chance would. Many at once need less proof.</summary>
    private const long MissedAlone = 400L << RateBits, MissedTogether = 80L << RateBits, MissedWithOthers = 30L << RateBits;

    private const int LongestFlat = 1 << 24;

    private readonly Block[] blocks;
    private readonly double[] values;
    private readonly bool[] dead, knownMasked;
    private readonly int aloneBins, togetherBins, memoryBins, many;
    private int experience;
    private bool areManyQuiet;

    /// <param name="rates">How often each channel is expected to change in a bin, until it has shown its own rate.</param>
    /// <param name="binSeconds">The width of a bin.</param>
    public ChannelLife(int[] rates, double binSeconds)
    {
        blocks = [.. rates.Chunk(Vector<double>.Count).Select(part => new Block(part))];
        values = new double[blocks.Length * Vector<double>.Count];
        dead = new bool[rates.Length];
        knownMasked = new bool[rates.Length];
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
        FollowMask();
        TensorPrimitives.ConvertChecked(bin, values.AsSpan());
        var now = MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());
        Vector<long> changed = default, quiet = default, deadCount = default, alive = default, filled = default;
        Vector<long> hasNews = default;
        Vector<double> liveRate = default, deadRate = default;
        Vector<long> always = new(learnsRates ? -1 : 0), othersAreQuiet = new(areManyQuiet ? -1 : 0);
        Vector<double> together = new(togetherBins), alone = new(aloneBins), past = new(experience), one = new(1);

        // Which channels change is unpredictable, so nothing branches on it. A comparison gives −1 where it holds.
        for (var b = 0; b < blocks.Length; b++)
        {
            ref var block = ref blocks[b];
            var (value, counts, wasDead) = (now[b], block.Counts, block.Dead);
            var isMissing = ~Vector.LessThan(Vector.Abs(value), new(double.PositiveInfinity));
            var changes = counts & ~isMissing & ~Vector.Equals(value, block.Last);

            // One change in the bins since the last, weighed against all that came before. An outage at most halves the rate.
            var gap = Vector.ConditionalSelect(wasDead, Vector.MinNative(block.FlatFor, past), block.FlatFor);
            var learned = Vector.Floor(((block.Rate * past) + new Vector<double>(1 << RateBits)) / (past + gap + one));
            var learns = changes & (always | Vector.GreaterThanOrEqual(block.FlatFor, together));
            var rate = Vector.ConditionalSelect(learns, learned, block.Rate);

            var flatFor = Vector.MinNative(block.FlatFor + one, new(LongestFlat)) & (counts & ~changes).As<long, double>();
            var missed = rate * flatFor;
            var isQuiet = Vector.GreaterThanOrEqual(flatFor, together)
                & (Vector.GreaterThan(missed, new(MissedWithOthers)) | isMissing);
            var isLongQuiet = Vector.GreaterThanOrEqual(flatFor, alone) & Vector.GreaterThan(missed, new(MissedAlone));
            var isDead = counts & ~changes & (wasDead | isLongQuiet | (isQuiet & (othersAreQuiet | isMissing)));

            changed -= changes;
            quiet -= isQuiet & (Vector.GreaterThan(missed, new(MissedTogether)) | isMissing);
            filled -= counts & ~isMissing & ~Vector.Equals(value, Vector<double>.Zero);
            deadCount -= isDead;
            alive -= counts & ~isDead & Vector.LessThan(flatFor, alone);
            deadRate += rate & isDead.As<long, double>();
            liveRate += rate & (counts & ~isDead).As<long, double>();

            block.Last = Vector.ConditionalSelect(counts, value, block.Last);
            (block.Rate, block.FlatFor, block.Dead) = (rate, flatFor, isDead);
            hasNews |= isDead ^ wasDead;
        }

        if (hasNews != Vector<long>.Zero)
        {
            ListDead();
        }

        experience = Math.Min(experience + 1, memoryBins);
        areManyQuiet = Vector.Sum(quiet) >= many;
        Changed = (int)Vector.Sum(changed);
        DeadCount = (int)Vector.Sum(deadCount);
        LiveRate = (long)Vector.Sum(liveRate);
        var lostRate = (long)Vector.Sum(deadRate);
        AreNearlyAllDead = DeadCount > 0 && (LiveRate < lostRate / 16 || Vector.Sum(alive) <= Math.Min(1, DeadCount / 2));
        AreMostlyZero = (Vector.Sum(filled) << RateBits) < (LiveRate + lostRate) / 4;
    }

    private void FollowMask()
    {
        if (Masked is null || Masked.AsSpan().SequenceEqual(knownMasked))
        {
            return;
        }

        Masked.CopyTo(knownMasked, 0);
        for (var c = 0; c < Masked.Length; c++)
        {
            ref var counts = ref blocks[c / Vector<long>.Count].Counts;
            counts = counts.WithElement(c % Vector<long>.Count, Masked[c] ? 0 : -1);
        }
    }

    private void ListDead()
    {
        for (var c = 0; c < dead.Length; c++)
        {
            dead[c] = blocks[c / Vector<long>.Count].Dead[c % Vector<long>.Count] != 0;
        }
    }

    /// <summary>As many neighbouring channels as fill a vector.</summary>
    private struct Block(int[] rates)
    {
        public Vector<double> Rate = new([.. rates, .. new double[Vector<double>.Count - rates.Length]]);
        public Vector<double> Last = new(double.NaN), FlatFor;
        public Vector<long> Dead;

        /// <summary>The lanes that hold a channel which is not masked.</summary>
        public Vector<long> Counts = Vector.LessThan(Vector<long>.Indices, new(rates.Length));
    }
}
