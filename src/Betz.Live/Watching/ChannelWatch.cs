using Betz.Health;
using Betz.Models;
using Betz.Running;

namespace Betz.Live.Watching;

internal enum ChannelState
{
    Ok,
    Silent,
    Low,
    High,
    Masked,
}

/// <summary>Compares each channel's recent level with its level in the model's training. Any thread may read it.</summary>
internal sealed class ChannelWatch(Runner runner, LiveShape shape)
{
    private const float Factor = 3;

    /// <summary>With fewer spikes than this in a window, a change of level may be chance.</summary>
    private const float FewestSpikes = 15;

    private readonly int window = shape.BinsIn(5, atLeast: 50);
    private readonly float[] sizes = new float[shape.Picks.Length], means = new float[shape.Picks.Length];

    // How many bins each channel's level rests on. A dead channel starts afresh, so that a repair shows at once.
    private readonly int[] ages = new int[shape.Picks.Length];
    private volatile Baseline baseline = new(runner);

    /// <summary>The mean size of each channel's input over the last few seconds.</summary>
    public ReadOnlySpan<float> Levels => sizes;

    /// <summary>The guard's verdict, or the same judgement where no guard runs.</summary>
    public ChannelLife Life => runner.Stepper.Signal?.Channels ?? baseline.Unguarded;

    public void Observe(ReadOnlySpan<float> counts)
    {
        if (baseline.Model != runner.Model)
        {
            baseline = new Baseline(runner);
        }

        if (runner.Stepper.Signal is null)
        {
            baseline.Unguarded.Observe(counts, learnsRates: true);
        }

        var dead = Life.Dead;
        for (var c = 0; c < counts.Length; c++)
        {
            var isMissing = float.IsNaN(counts[c]);
            var value = isMissing ? 0 : counts[c];
            var share = 1f / (ages[c] + 1);
            sizes[c] = Approach(sizes[c], Math.Abs(value), share);
            means[c] = Approach(means[c], value, share);
            ages[c] = dead[c] || isMissing ? 0 : Math.Min(ages[c] + 1, window);
        }
    }

    public ChannelState StateOf(int channel) => runner.Masked[channel] ? ChannelState.Masked
        : Life.Dead[channel] ? ChannelState.Silent
        : CompareWithTraining(channel);

    // The level of a quiet channel would otherwise decay into denormal numbers, which are slow.
    private static float Approach(float level, float value, float share) =>
        Math.Abs(level) + Math.Abs(value) < 1e-20f ? 0 : level + (share * (value - level));

    private ChannelState CompareWithTraining(int channel)
    {
        var known = baseline;
        if (known.Scaler?.TrainingMean(channel) is not (> 0 and var trained))
        {
            return ChannelState.Ok;
        }

        var ratio = means[channel] / trained;
        var expectedSpikes = known.Model.InputScaler.UsualSpikes(channel) * ages[channel];
        var isTooEarly = ages[channel] < window || expectedSpikes * Math.Max(1, ratio) < FewestSpikes;
        return isTooEarly ? ChannelState.Ok
            : ratio > Factor ? ChannelState.High
            : ratio < 1 / Factor ? ChannelState.Low : ChannelState.Ok;
    }

    /// <summary>What one model expects of its channels.</summary>
    private sealed class Baseline(Runner runner)
    {
        public Model Model { get; } = runner.Model;

        /// <summary>Null behind an encoder, whose spikes the scaling measures in place of the channels.</summary>
        public InputScaler? Scaler { get; } = runner.Model.Encoder is null ? runner.Model.InputScaler : null;

        public ChannelLife Unguarded { get; } =
            new(InputGuard.FirstRatesOf(runner.Model), runner.Model.BinSeconds) { Masked = runner.Masked.Flags };
    }
}
