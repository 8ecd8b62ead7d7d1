using Betz.State;

namespace Betz.Decoders;

/// <summary>What a decoder is built for, and the state that it takes its buffers from.</summary>
internal sealed record DecoderContext(int Channels, int Outputs, double BinSeconds, long Seed, DecoderState State)
{
    /// <summary>The share of a trace with this time constant that is left after one bin.</summary>
    public float Decay(TimeSpan timeConstant) => BinTiming.DecayOver(BinSeconds, timeConstant);

    /// <inheritdoc cref="BinTiming.BinsIn"/>
    public int BinsIn(TimeSpan duration) => BinTiming.BinsIn(duration, BinSeconds);
}
