using Betz.State;

namespace Betz.Decoders;

/// <summary>What a decoder is built for, and the state that it takes its buffers from.</summary>
internal sealed record DecoderContext(int Channels, int Outputs, double BinSeconds, long Seed, DecoderState State)
{
    /// <summary>The share of a trace with this time constant that is left after one bin.</summary>
    public float Decay(TimeSpan timeConstant) => BinTiming.DecayOver(BinSeconds, timeConstant);

    /// <summary>The whole number of bins nearest to a duration, and at least one.</summary>
    public int BinsIn(TimeSpan duration) => (int)Math.Clamp(Math.Round(duration.TotalSeconds / BinSeconds), 1, int.MaxValue / 2);
}
