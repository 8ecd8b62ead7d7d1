using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.LocalLearning;

/// <summary>Hides a random share of the channels, drawn anew every so many bins, and scales up the rest.</summary>
internal sealed class ChannelDropout(DecoderContext context, double share, int binsPerDraw)
{
    private readonly Rng rng = context.State.Rng("dropout.rng", context.Seed + 1);
    private readonly float[] gains = context.State.Array<float>("dropout.gains", context.Channels, StateRole.Learning);
    private readonly int[] clock = context.State.Indices("dropout.clock", 1, binsPerDraw, StateRole.Learning);
    private readonly float[] output = context.State.Array<float>("dropout.output", context.Channels, StateRole.Scratch);

    /// <summary>The input as the learner sees it, valid until the next call.</summary>
    public ReadOnlySpan<float> Apply(ReadOnlySpan<float> input)
    {
        var gain = (float)(1 / (1 - share));
        for (var c = 0; clock[0] == 0 && c < gains.Length; c++)
        {
            gains[c] = gain * (rng.NextDouble() >= share ? 1 : 0);
        }

        clock[0] = (clock[0] + 1) % binsPerDraw;
        TensorPrimitives.Multiply(input, gains, output);
        return output;
    }
}
