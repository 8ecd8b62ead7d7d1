using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>One channel's values in a recording, beside what the model met in training.</summary>
internal sealed class ChannelLevel(InputScaler scaler, int channel, Moments now)
{
    /// <summary>Within a day, the rates of real channels move up to about twofold.</summary>
    private const double ChangedRatio = 2.5;

    private const double SilentRatio = 0.02;

    /// <summary>Fewer spikes than this may come or stay away by chance.</summary>
    private const double FewestSpikes = 30;

    /// <summary>In units. Below the first no ratio is a change, and above the second any is.</summary>
    private const double SmallShift = 0.1, LargeShift = 2;

    public Moments Now => now;

    public double TrainedMean => scaler.TrainingMean(channel);

    public double TrainedSpread => scaler.TrainingSpread(channel);

    /// <summary>The unit that the scaling would give the channel if it were fitted to this recording.</summary>
    public double PresentUnit => now.Spread + scaler.Floor(channel);

    /// <summary>Now over then: of the means, or of the spreads for a signal that goes below zero.</summary>
    public double Ratio => IsRate ? now.Mean / TrainedMean : now.Spread / TrainedSpread;

    /// <summary>How far the mean and the spread have moved together, in the units of training.</summary>
    public double Distance => now.Count == 0 ? 0 : double.Hypot(Shift, (now.Spread - TrainedSpread) / TrainedUnit);

    public ChannelStatus State =>
        IsSilent ? ChannelStatus.Silent
        : now.Count == 0 ? ChannelStatus.Ok
        : Ratio is > ChangedRatio or < 1 / ChangedRatio && Distance > SmallShift && HasEnoughSpikes ? Towards(Ratio > 1)
        : Math.Abs(Shift) > LargeShift ? Towards(Shift > 0)
        : ChannelStatus.Ok;

    private bool IsRate => now.Min >= 0 && TrainedMean >= 0;

    private double TrainedUnit => TrainedSpread + scaler.Floor(channel);

    private double Shift => (now.Mean - TrainedMean) / TrainedUnit;

    private bool IsSilent =>
        TrainedSpread > 0 && (now.Count == 0 || ((now.Spread == 0 || Ratio < SilentRatio) && HasEnoughSpikes));

    private bool HasEnoughSpikes
    {
        get
        {
            var present = InputTracker.UsualSpikes((float)now.Mean, (float)now.Spread, scaler.Floor(channel));

            // A signal that was centred on zero has no spikes to count, even once it has gone flat.
            var isCentred = !IsRate || TrainedMean < 1e-3 * TrainedSpread;
            return isCentred || Math.Max(scaler.UsualSpikes(channel), present) * now.Count >= FewestSpikes;
        }
    }

    /// <summary>Whether the model holds the level of each of its inputs, which only training here on the inputs gives.</summary>
    public static bool AreKnownTo(Model model) =>
        model.Encoder is null && model.TargetScaler.IsFitted && model.Spec.Options.InputScaling != InputScaling.None;

    /// <summary>Measures every channel over its own finite values.</summary>
    public static ChannelLevel[] Of(Model model, Recording recording, BinRange part)
    {
        var moments = new Moments[recording.Channels];
        for (var bin = part.Start; bin < part.End; bin++)
        {
            var input = recording.Input(bin);
            for (var c = 0; c < input.Length; c++)
            {
                if (float.IsFinite(input[c]))
                {
                    moments[c].Add(input[c]);
                }
            }
        }

        return [.. moments.Select((own, c) => new ChannelLevel(model.InputScaler, c, own))];
    }

    private static ChannelStatus Towards(bool higher) => higher ? ChannelStatus.RateUp : ChannelStatus.RateDown;
}
