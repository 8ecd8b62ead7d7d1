using System.Numerics.Tensors;
using Betz.Decoders.Integer;
using Betz.Health;
using Betz.Models;
using Betz.Numerics;
using Betz.Settings;
using Betz.Teaching;
using static Betz.Health.GuardRecord;

namespace Betz.Running;

/// <summary>Judges each bin before the model sees it: for a fault of the signal, dead channels, and rest.</summary>
internal sealed class InputGuard
{
    private readonly Model model;
    private readonly GuardRecord record;
    private readonly float[] standardised;
    private readonly int binsBetweenCounts;
    private int binsSinceCount;

    public InputGuard(Model model, ChannelMask mask, GuardRecord record)
    {
        this.model = model;
        this.record = record;
        Signal =
            new SignalGuard(new ChannelLife(FirstRatesOf(model), model.BinSeconds) { Masked = mask.Flags }, model.BinSeconds);
        Rest = new RestGauge(model.Channels, model.BinSeconds);
        standardised = new float[model.Channels];
        binsBetweenCounts = ChannelLife.BinsIn(5, model.BinSeconds);
    }

    public SignalGuard Signal { get; }

    public RestGauge Rest { get; }

    /// <summary>
    /// How often training leads one to expect each channel to change. An encoder's signals must show their own.
    /// </summary>
    public static int[] FirstRatesOf(Model model)
    {
        var overlap = model.Selection.TryGetValue("window", out var window)
            ? Math.Max(1, Duration.Parse(window, "The model's window").TotalSeconds / model.BinSeconds)
            : 1;
        return [.. Enumerable.Range(0, model.Channels).Select(channel =>
            model.Encoder is null ? ChannelLife.RateOf(model.InputScaler.UsualSpikes(channel) / overlap) : 0)];
    }

    /// <summary>Marks the bin, and for a model that adapts, leaves out of what it sees whatever is dead.</summary>
    public void Judge(RunBin bin, bool adapts)
    {
        Signal.Judge(bin.Input, Level(bin.Input));
        bin.Mark(BinFacts.Withheld, Signal.Withholds);
        if (!Signal.Withholds && !model.IsInteger && adapts)
        {
            Rest.Observe(standardised);
        }

        if (adapts && Signal.IsBlank)
        {
            bin.Seen.AsSpan().Fill(float.NaN);
        }
        else if (adapts && Signal.Channels.DeadCount > 0)
        {
            LeaveOutDead(bin);
        }

        Announce();
    }

    private int Level(ReadOnlySpan<float> input)
    {
        if (model.Decoder is IntegerDecoder integer)
        {
            return integer.Input.LevelOf(input, SignalGuard.LevelLimit);
        }

        if (model.Encoder is not null)
        {
            return 0;
        }

        model.InputScaler.Standardise(input, standardised);
        Finite.Limit(standardised, SignalGuard.LevelLimit);
        return (int)(TensorPrimitives.Sum(standardised) / standardised.Length * (1 << SignalGuard.LevelBits));
    }

    private void LeaveOutDead(RunBin bin)
    {
        var restIsWhole = true;
        for (var c = 0; c < bin.Seen.Length; c++)
        {
            var isLeftOut = Signal.Channels.Dead[c] || Signal.Channels.Masked![c];
            restIsWhole &= isLeftOut || float.IsFinite(bin.Seen[c]);
            bin.Seen[c] = isLeftOut ? float.NaN : bin.Seen[c];
        }

        bin.Mark(BinFacts.LeavesOut, restIsWhole);
    }

    private void Announce()
    {
        if (Signal.Fault != SignalFault.None)
        {
            record.Raise(Subject.Signal, Signal.Fault switch
            {
                SignalFault.Silent => GuardNews.SignalSilent,
                SignalFault.Stuck => GuardNews.SignalStuck,
                _ => GuardNews.SignalBurst,
            });
            return;
        }

        record.Clear(Subject.Signal, GuardNews.SignalBack);

        // Channels die one after another, each by its own rate, and are announced in batches.
        binsSinceCount = Math.Min(binsSinceCount + 1, binsBetweenCounts);
        var dead = Signal.Channels.DeadCount;
        if (dead == 0)
        {
            record.Clear(Subject.Channels, GuardNews.ChannelsBack);
        }
        else if (binsSinceCount == binsBetweenCounts && dead != record[Subject.Channels]?.Count)
        {
            record.Raise(
                Subject.Channels, 10 * dead >= model.Channels ? GuardNews.DeadChannels : GuardNews.FewDeadChannels, dead);
            binsSinceCount = 0;
        }
    }
}
