namespace Betz.Live.Watching;

internal enum ChannelState
{
    Ok,
    Silent,
    Low,
    High,
    Masked,
}

/// <summary>Compares each channel's recent level with its level at the start of the session. Any thread may read it.</summary>
internal sealed class ChannelWatch(LiveShape shape)
{
    private const float Factor = 3;

    /// <summary>With fewer spikes than this expected in a window, a change of level may be chance.</summary>
    private const float FewestSpikes = 15;

    private readonly int window = shape.BinsIn(5, atLeast: 50);
    private readonly float[] usual = new float[shape.Picks.Length], recent = new float[shape.Picks.Length];
    private readonly long[] lastActive = new long[shape.Picks.Length];
    private long bins;

    /// <summary>The mean size of each channel's input over the last few seconds.</summary>
    public ReadOnlySpan<float> Levels => recent;

    public void Observe(ReadOnlySpan<float> counts)
    {
        bins++;
        var (fast, slow) = (1f / Math.Min(bins, window), bins <= 2L * window ? 1f / bins : 0);
        for (var c = 0; c < counts.Length; c++)
        {
            var size = float.IsNaN(counts[c]) ? 0 : Math.Abs(counts[c]);
            usual[c] += slow * (size - usual[c]);

            // The level of a dead channel would otherwise decay into denormal numbers, which are slow.
            recent[c] = recent[c] + size < 1e-20f ? 0 : recent[c] + (fast * (size - recent[c]));
            lastActive[c] = size > 0 ? bins : lastActive[c];
        }
    }

    public ChannelState StateOf(int channel)
    {
        var (quiet, before, now) = (bins - lastActive[channel], usual[channel], recent[channel]);
        return quiet >= 4L * window || (quiet >= window / 5 && quiet * before >= FewestSpikes) ? ChannelState.Silent
            : Math.Max(before, now) * window < FewestSpikes ? ChannelState.Ok
            : now > Factor * before ? ChannelState.High
            : now < before / Factor ? ChannelState.Low : ChannelState.Ok;
    }
}
