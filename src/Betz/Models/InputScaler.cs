using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;

namespace Betz.Models;

/// <summary>Brings each channel to the scale that the decoder was built for.</summary>
internal sealed class InputScaler
{
    /// <summary>No real bin comes near this, and no sum of values within it overflows a float.</summary>
    private const float Limit = 1e4f;

    /// <summary>The floor under each spread, as a share of a typical one: a quiet channel's spike is no shout.</summary>
    private const double FloorShare = 0.2;

    private readonly InputScaling kind;
    private readonly float[] mean;
    private readonly float[] spread;
    private readonly float[] floor;
    private readonly float[] divisor;
    private readonly InputTracker tracker;

    public InputScaler(DecoderState state, int channels, double binSeconds, InputScaling kind)
    {
        this.kind = kind;
        mean = state.Array<float>("input_mean", channels, StateRole.Weights);
        spread = state.Array<float>("input_spread", channels, StateRole.Weights);
        floor = state.Array<float>("input_floor", channels, StateRole.Weights);
        Array.Fill(spread, 1 - (float)FloorShare);
        Array.Fill(floor, (float)FloorShare);
        divisor = state.Array<float>("divisor", channels, StateRole.Scratch);
        tracker = new InputTracker(state, channels, binSeconds);
        tracker.Start(mean, spread);
    }

    /// <summary>Null unless training has measured the channels' tuning under this scaling.</summary>
    public Aligner? Aligner { get; set; }

    /// <summary>Null unless training has measured the channels' joint structure.</summary>
    public Stabiliser? Stabiliser { get; set; }

    /// <summary>Each channel's mean in the training data; zero before training.</summary>
    public ReadOnlySpan<float> TrainedMeans => mean;

    /// <summary>Each channel's present unit, until the next call of any method.</summary>
    public ReadOnlySpan<float> Units
    {
        get
        {
            TensorPrimitives.Add(tracker.Spread, floor, divisor);
            return divisor;
        }
    }

    public float TrainingMean(int channel) => mean[channel];

    public float TrainingSpread(int channel) => spread[channel];

    /// <summary>What is added to a channel's spread to make its unit.</summary>
    public float Floor(int channel) => floor[channel];

    /// <summary>The spikes that a channel had in a bin of the training data, in whatever unit it is given.</summary>
    public float UsualSpikes(int channel) => InputTracker.UsualSpikes(mean[channel], spread[channel], floor[channel]);

    public void Fit(Moments[] channels)
    {
        Aligner = null;
        Stabiliser = null;
        var total = 0.0;
        foreach (var channel in channels)
        {
            total += channel.Spread;
        }

        var typical = total > 0 ? total / channels.Length : 1;
        for (var c = 0; c < channels.Length; c++)
        {
            // Sensors come in mixed units, so the floor also stays within reach of the channel's own scale.
            var range = channels[c].Max - channels[c].Min;
            var own = range > 0 ? Math.Clamp(typical, channels[c].Spread / 4, range) : typical;
            (mean[c], spread[c]) = ((float)channels[c].Mean, (float)channels[c].Spread);
            floor[c] = Math.Max((float)(FloorShare * own), 1e-30f);
        }

        tracker.Start(mean, spread);
    }

    public void CopyTo(IntegerInput twin)
    {
        twin.AdoptExperience(tracker.TrackedSeconds);
        for (var c = 0; c < mean.Length; c++)
        {
            twin.Adopt(c, kind, (mean[c], spread[c]), (tracker.Mean[c], tracker.Spread[c]), floor[c]);
        }
    }

    /// <summary>
    /// Turns weights on what <see cref="Scale"/> now gives into weights on its finite inputs, short of the limit and of any
    /// aligner. Returns the constant that goes with them.
    /// </summary>
    public double PullBack(Span<double> weights)
    {
        var constant = 0.0;
        if (kind != InputScaling.Standardised && !tracker.HasMoved)
        {
            return constant;
        }

        for (var c = 0; kind == InputScaling.Raw && c < weights.Length; c++)
        {
            constant += weights[c] * mean[c];
            weights[c] *= spread[c] + floor[c];
        }

        Stabiliser?.PullBack(weights);
        for (var c = 0; c < weights.Length; c++)
        {
            weights[c] /= tracker.Spread[c] + floor[c];
            constant -= weights[c] * tracker.Mean[c];
        }

        return constant;
    }

    /// <summary>
    /// Scales one bin. A missing value counts as its channel's mean; the result is false if there was one, unless it was left out
    /// on purpose.
    /// </summary>
    public bool Scale(ReadOnlySpan<float> input, Span<float> scaled, bool track = false, bool leavesOut = false)
    {
        var lacksSome = !Finite.All(input);
        var whole = leavesOut || !lacksSome;
        input.CopyTo(scaled);
        if (track && whole && kind != InputScaling.None)
        {
            whole = tracker.Follow(scaled, floor);
        }

        for (var c = 0; lacksSome && c < input.Length; c++)
        {
            scaled[c] = float.IsFinite(input[c]) ? scaled[c] : tracker.Mean[c];
        }

        if (kind == InputScaling.Standardised || tracker.HasMoved)
        {
            Standardise(scaled, scaled);
        }

        Realign(scaled, follows: track && whole);
        if (kind == InputScaling.Raw && tracker.HasMoved)
        {
            // Back to counts, as they would have been on the day of calibration.
            TensorPrimitives.Add(spread, floor, divisor);
            TensorPrimitives.MultiplyAdd(scaled, divisor, mean, scaled);
        }

        TensorPrimitives.Clamp(scaled, -Limit, Limit, scaled);
        return whole;
    }

    /// <summary>Each channel less its present mean, over its present spread.</summary>
    public void Standardise(ReadOnlySpan<float> input, Span<float> standardised)
    {
        TensorPrimitives.Subtract(input, tracker.Mean, standardised);
        TensorPrimitives.Divide(standardised, Units, standardised);
    }

    /// <summary>Moves each channel's mean by so many of its spreads.</summary>
    public void MoveMean(ReadOnlySpan<float> step) => tracker.Move(step, Units);

    // The cursor says more than the channels alone can, so an aligner that has turned takes the stabiliser's place.
    private void Realign(Span<float> standardised, bool follows)
    {
        if (Aligner is { HasTurned: true })
        {
            TensorPrimitives.Clamp(standardised, -Limit, Limit, standardised);
            Aligner.Align(standardised);
            return;
        }

        if (follows)
        {
            Stabiliser?.Follow(standardised);
        }

        if (Stabiliser is { HasMoved: true })
        {
            TensorPrimitives.Clamp(standardised, -Limit, Limit, standardised);
            Stabiliser.Realign(standardised);
        }
    }
}
