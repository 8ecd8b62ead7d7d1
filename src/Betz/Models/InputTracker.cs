using System.Numerics;
using System.Numerics.Tensors;
using Betz.State;

namespace Betz.Models;

/// <summary>
/// Follows each channel's mean and variance, which needs no labels and undoes much of the change from day to day. Silence
/// that the channel's own rate makes implausible is a fault rather than news: it is not followed, and is reported as missing.
/// </summary>
internal sealed class InputTracker(DecoderState state, int channels, double binSeconds)
{
    private const double SpanSeconds = 64;

    /// <summary>The calibration counts as this much experience, so a new day takes over within seconds.</summary>
    private const double PriorSeconds = 8;

    // A channel is dead once it has missed this many spikes and been silent this long; the whole array, much sooner.
    private const float DeadChannelSpikes = 100, DeadArraySpikes = 30, DeadChannelSeconds = 5;
    private const double DeadArraySeconds = 0.25;

    // Bins may be hours wide, where a span in seconds would be less than one of them.
    private readonly float seconds = (float)Math.Min(binSeconds, 0.1);
    private readonly float[] elapsed = state.Array<float>("tracked_seconds", 1, StateRole.Learning);

    // One per channel, then one for the whole array.
    private readonly float[] silentSeconds = state.Array<float>("silent_seconds", channels + 1, StateRole.Activity);

    // What to go back to if the silence since then turns out to be a fault.
    private readonly float[] meanAtLastSpike = state.Array<float>("mean_at_last_spike", channels, StateRole.Learning);
    private readonly float[] spreadAtLastSpike = state.Array<float>("spread_at_last_spike", channels, StateRole.Learning);

    public float[] Mean { get; } = state.Array<float>("tracked_mean", channels, StateRole.Learning);

    public float[] Spread { get; } = state.Array<float>("tracked_spread", channels, StateRole.Learning);

    /// <summary>Whether any bin has been followed since the last <see cref="Start"/>.</summary>
    public bool HasMoved => elapsed[0] > 0;

    public float TrackedSeconds => elapsed[0];

    public void Start(ReadOnlySpan<float> mean, ReadOnlySpan<float> spread)
    {
        mean.CopyTo(Mean);
        spread.CopyTo(Spread);
        elapsed[0] = 0;
    }

    /// <summary>
    /// Follows all but the NaN of a bin, and puts its mean in place of each dead channel. False if all are dead.
    /// </summary>
    public bool Follow(Span<float> bin, ReadOnlySpan<float> floor)
    {
        silentSeconds[^1] = bin.ContainsAnyExcept(0f, float.NaN) ? 0 : silentSeconds[^1] + seconds;
        if (silentSeconds[^1] > DeadArraySeconds && Missed(silentSeconds[^1], UsualSpikes(floor)) > DeadArraySpikes)
        {
            Mean.CopyTo(bin);
            return false;
        }

        elapsed[0] = (float)Math.Min(elapsed[0] + seconds, SpanSeconds - PriorSeconds);
        var share = seconds / (float)(elapsed[0] + PriorSeconds);
        for (var c = 0; c < bin.Length; c += Vector<float>.Count)
        {
            FollowBlock(bin, floor, c, share);
        }

        return true;
    }

    public void Move(ReadOnlySpan<float> step, ReadOnlySpan<float> unit)
    {
        TensorPrimitives.MultiplyAdd(step, unit, Mean, Mean);
        elapsed[0] = Math.Max(elapsed[0], seconds);
    }

    // For Poisson counts mean² / variance is the mean, and it stays so when they are given as rates or in any other unit.
    public static float UsualSpikes(float mean, float spread, float floor) =>
        mean / Math.Max(spread, floor) is > 0 and var ratio ? ratio * ratio : 0;

    /// <summary>The values from an index on; past the end, NaN, which is not followed.</summary>
    private static Vector<float> Load(ReadOnlySpan<float> values, int start)
    {
        return values.Length - start >= Vector<float>.Count ? new(values[start..]) : Padded(values[start..]);

        static Vector<float> Padded(ReadOnlySpan<float> tail)
        {
            Span<float> block = stackalloc float[Vector<float>.Count];
            block.Fill(float.NaN);
            tail.CopyTo(block);
            return new(block);
        }
    }

    private static void Store(Vector<float> block, Span<float> values, int start)
    {
        if (!block.TryCopyTo(values[start..]))
        {
            for (var c = start; c < values.Length; c++)
            {
                values[c] = block[c - start];
            }
        }
    }

    private void FollowBlock(Span<float> bin, ReadOnlySpan<float> floors, int start, float share)
    {
        var (value, floor, zero) = (Load(bin, start), Load(floors, start), Vector<float>.Zero);
        var (mean, spread, silence) = (Load(Mean, start), Load(Spread, start), Load(silentSeconds.AsSpan(..^1), start));
        var isKnown = Vector.Equals(value, value);
        var hasJustFired = isKnown & Vector.Equals(silence, zero);
        var lastMean = Vector.ConditionalSelect(hasJustFired, mean, Load(meanAtLastSpike, start));
        var lastSpread = Vector.ConditionalSelect(hasJustFired, spread, Load(spreadAtLastSpike, start));
        var longer = Vector.ConditionalSelect(Vector.Equals(value, zero), silence + new Vector<float>(seconds), zero);
        silence = Vector.ConditionalSelect(isKnown, longer, silence);

        var ratio = lastMean / Vector.Max(lastSpread, floor);
        var isDead = isKnown & Vector.GreaterThan(ratio, zero) & Vector.GreaterThan(silence, new(DeadChannelSeconds))
            & Vector.GreaterThan(silence / seconds * (ratio * ratio), new(DeadChannelSpikes));

        // In units of the present scale, and limited, so that one artefact cannot deafen a channel or overflow a square.
        var scale = spread + floor;
        var distance = Vector.Clamp((value - mean) / scale, new(-10), new(10));
        var variance = spread / scale * (spread / scale);
        var nextMean = mean + (share * distance * scale);
        var nextSpread =
            scale * Vector.SquareRoot(variance + (share * ((distance * distance) - variance)) + new Vector<float>(1e-12f));

        Store(Vector.ConditionalSelect(isDead, lastMean, value), bin, start);
        Store(Vector.ConditionalSelect(isDead, lastMean, Vector.ConditionalSelect(isKnown, nextMean, mean)), Mean, start);
        Store(Vector.ConditionalSelect(isDead, lastSpread, Vector.ConditionalSelect(isKnown, nextSpread, spread)), Spread, start);
        Store(lastMean, meanAtLastSpike, start);
        Store(lastSpread, spreadAtLastSpike, start);
        Store(silence, silentSeconds.AsSpan(..^1), start);
    }

    private float UsualSpikes(ReadOnlySpan<float> floor)
    {
        var sum = 0f;
        for (var c = 0; c < floor.Length; c++)
        {
            sum += UsualSpikes(Mean[c], Spread[c], floor[c]);
        }

        return sum;
    }

    private float Missed(float silence, float spikesPerBin) => silence / seconds * spikesPerBin;
}
