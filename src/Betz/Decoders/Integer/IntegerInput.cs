using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Integer;

/// <summary>
/// Scales counts as (count − mean) × gain + offset, and can follow each channel's mean and variance by the rule of the float
/// tracker, dead channels included. betz_input.c is its twin. Means, spreads and floors are in Q16, and variances in Q32.
/// </summary>
internal sealed class IntegerInput
{
    /// <summary>The count that stands for a missing value.</summary>
    public const short Missing = short.MinValue;

    private const int DeadChannelSpikes = 100, DeadArraySpikes = 30, LongestSilence = 1 << 20, Farthest = 1 << 30;

    private readonly int[] mean, gain, unit, floor, meanAtSpike, silent, seen;
    private readonly long[] variance, varianceAtSpike;
    private readonly short[] offset;
    private readonly byte[] awaitsLabel;
    private readonly int priorBins, spanBins, deadChannelBins, deadArrayBins;
    private readonly double seconds;

    public IntegerInput(IntegerLayout layout, DecoderContext context)
    {
        var channels = context.Channels;
        seconds = Math.Clamp(context.BinSeconds, 0.00025, 0.1);
        priorBins = layout.Size("INPUT_PRIOR_BINS", (int)Math.Round(8 / seconds));
        spanBins = layout.Size("INPUT_SPAN_BINS", (int)Math.Round(64 / seconds));
        deadChannelBins = layout.Size("INPUT_DEAD_CHANNEL_BINS", (int)(5 / seconds));
        deadArrayBins = layout.Size("INPUT_DEAD_ARRAY_BINS", (int)(0.25 / seconds));
        mean = layout.Array<int>("input_mean", channels, StateRole.Weights);
        gain = layout.Array<int>("input_gain", channels, StateRole.Weights);
        offset = layout.Constant<short>("input_offset", channels);
        Scaled = layout.Array<short>("input_scaled", channels, StateRole.Activity);
        unit = layout.Constant<int>("input_unit", channels, learningOnly: true);
        floor = layout.Constant<int>("input_floor", channels, learningOnly: true);
        variance = layout.Array<long>("input_variance", channels, StateRole.Learning);
        meanAtSpike = layout.Array<int>("input_mean_at_spike", channels, StateRole.Learning);
        varianceAtSpike = layout.Array<long>("input_variance_at_spike", channels, StateRole.Learning);

        // One per channel, then one for the whole array.
        silent = layout.Indices("input_silent", channels + 1, LongestSilence + 1, StateRole.Eligibility);
        seen = layout.Indices("input_seen", 1, spanBins - priorBins + 1, StateRole.Learning);
        awaitsLabel = layout.Array<byte>("input_awaits_label", 1, StateRole.Eligibility);
    }

    /// <summary>The last bin, in Q8.</summary>
    public short[] Scaled { get; }

    /// <summary>Whether the missing counts of the next bin are left out on purpose, so that the others still teach.</summary>
    public bool LeavesOut { get; set; }

    public double MeanCount(int channel) => mean[channel] / 65536.0;

    /// <summary>
    /// Takes over a float channel's scaling. A decoder of raw counts is shown them as on the day of calibration.
    /// </summary>
    public void Adopt(
        int c, InputScaling kind, (float Mean, float Spread) calibrated, (float Mean, float Spread) now, float least)
    {
        var raw = kind == InputScaling.Raw;
        var size = raw ? (double)calibrated.Spread + least : 1;

        // A mean in whole Q8 cancels against the offset, so raw counts pass unchanged.
        mean[c] = Saturate32(raw ? Saturate32(Round(now.Mean, 8)) * 256L : Round(now.Mean, 16));
        offset[c] = raw ? Saturate16(Round(calibrated.Mean, IntegerDecoder.InputBits)) : (short)0;
        gain[c] = FactorOf(size / ((double)now.Spread + least) / 256);
        unit[c] = FactorOf(size);
        floor[c] = Clamp(Round(least, 16), 1, Farthest);
        variance[c] = Math.Min(Round((double)now.Spread * now.Spread, 32), (long)Farthest * Farthest);
    }

    /// <summary>Counts the time for which the float model has tracked its inputs as experience.</summary>
    public void AdoptExperience(double trackedSeconds) =>
        seen[0] = Clamp(Round(trackedSeconds / seconds), 0, spanBins - priorBins);

    public ReadOnlySpan<short> Scale(ReadOnlySpan<short> counts, bool track)
    {
        var whole = LeavesOut || !counts.Contains(Missing);
        var deadArray = track && whole && IsArrayDead(counts);
        var follows = track && whole && !deadArray;
        seen[0] = Math.Min(seen[0] + (follows ? 1 : 0), spanBins - priorBins);
        for (var c = 0; c < counts.Length; c++)
        {
            var live = counts[c] != Missing && (follows ? Follow(c, counts[c]) : !deadArray);
            Scaled[c] = Saturate16((long)offset[c] + (live ? Fixed.Scale((counts[c] * 65536L) - mean[c], gain[c]) : 0));
        }

        awaitsLabel[0] = whole && !deadArray ? (byte)1 : (byte)0;
        return Scaled;
    }

    /// <summary>
    /// The mean of a bin's standardised counts in Q8, each limited; a missing one counts as zero. It changes nothing.
    /// </summary>
    public int LevelOf(ReadOnlySpan<float> bin, int limit)
    {
        var sum = 0;
        for (var c = 0; c < bin.Length; c++)
        {
            var count = IntegerDecoder.ToCount(bin[c]);
            var level = count == Missing ? 0 : Fixed.Scale((count * 65536L) - mean[c], LevelGain(c));
            sum += Clamp(level, -limit << IntegerDecoder.InputBits, limit << IntegerDecoder.InputBits);
        }

        return sum / bin.Length;
    }

    /// <summary>The factor from a distance to the channel's mean to standard deviations in Q8.</summary>
    public int LevelGain(int channel) => Inverse((ulong)Divisor(channel), IntegerDecoder.InputBits);

    /// <summary>True once after each bin that is fit to learn from.</summary>
    public bool TakeLabel()
    {
        var awaited = awaitsLabel[0] != 0;
        awaitsLabel[0] = 0;
        return awaited;
    }

    private bool IsArrayDead(ReadOnlySpan<short> counts)
    {
        silent[^1] = counts.ContainsAnyExcept((short)0, Missing) ? 0 : Math.Min(silent[^1] + 1, LongestSilence);
        long usual = 0;
        for (var c = 0; silent[^1] > deadArrayBins && c < counts.Length; c++)
        {
            usual += UsualSpikes(mean[c], variance[c], floor[c]);
        }

        return (long)Saturate32(usual) * silent[^1] > DeadArraySpikes << 16;
    }

    // False if the channel is dead, and has been put back to where its silence began.
    private bool Follow(int c, short count)
    {
        if (silent[c] == 0)
        {
            (meanAtSpike[c], varianceAtSpike[c]) = (mean[c], variance[c]);
        }

        silent[c] = count == 0 ? Math.Min(silent[c] + 1, LongestSilence) : 0;
        var dead = silent[c] > deadChannelBins
            && UsualSpikes(meanAtSpike[c], varianceAtSpike[c], floor[c]) * silent[c] > DeadChannelSpikes << 16;
        if (dead)
        {
            (mean[c], variance[c]) = (meanAtSpike[c], varianceAtSpike[c]);
        }
        else
        {
            // In Q20. The distance is limited, so that one artefact cannot deafen a channel.
            var share = (1 << 20) / (seen[0] + priorBins);
            var reach = Clamp(10 * Divisor(c), 1, Farthest);
            long distance = Clamp((count * 65536L) - mean[c], -reach, reach);

            // In short bins the mean's steps are less than its unit, so they are rounded at random. The variance moves on at
            // every bin, and serves as the seed.
            var seed = (uint)variance[c];
            mean[c] = Saturate32(mean[c] + ShiftRandomly(distance * share, 20, Fixed.Random(ref seed)));
            variance[c] = Math.Max(0, variance[c] + Shift(Shift((distance * distance) - variance[c], 16) * share, 4));
        }

        gain[c] = Times(unit[c], LevelGain(c));
        return !dead;
    }

    private long Divisor(int c) => (long)Sqrt((ulong)variance[c]) + floor[c];

    // In Q16: mean² ÷ variance, which for Poisson counts is the mean.
    private static long UsualSpikes(int mean, long variance, int floor)
    {
        long ratio = Clamp(Fixed.Scale(mean, Inverse((ulong)Math.Max(Sqrt((ulong)variance), floor), 8)), 0, short.MaxValue);
        return ratio * ratio;
    }
}
