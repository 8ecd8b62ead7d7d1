using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>The noise that the learning copy must work under: lost channels and neurons, and wandering channel gains.</summary>
internal sealed class Perturbation(
    string name, int neuronCount, CascadeSettings options, DecoderContext context, BinTiming timing)
{
    /// <summary>The gains are drawn anew once in so many learning steps.</summary>
    public const int StepsPerGain = 32;

    private readonly Rng rng = context.State.Rng($"{name}.rng", ~context.Seed);
    private readonly Matrix gains = context.State.Matrix($"{name}.gains", 1, context.Channels, StateRole.Learning);
    private readonly Matrix channels = context.State.Matrix($"{name}.channels", 1, context.Channels, StateRole.Learning);
    private readonly Matrix neurons = context.State.Matrix($"{name}.neurons", 1, neuronCount, StateRole.Learning);
    private readonly int binsPerMask = timing.Bins(1);
    private readonly int[] clock = context.State.Indices($"{name}.clock", 1, StepsPerGain * timing.Bins(1), StateRole.Learning);

    /// <summary>The padded factor on each channel.</summary>
    public ReadOnlySpan<float> Channels => channels.Values;

    /// <summary>The padded factor on each neuron.</summary>
    public ReadOnlySpan<float> Neurons => neurons.Values;

    /// <summary>Moves on by a bin. A mask lasts a learning step, or in narrow bins the filters would smooth it away.</summary>
    public void Advance(float strength)
    {
        if (clock[0] == 0)
        {
            foreach (ref var gain in gains.Row(0))
            {
                gain = 1 + (strength * rng.Uniform(-options.GainJitter, options.GainJitter));
            }
        }

        if (clock[0] % binsPerMask == 0)
        {
            Draw(channels.Row(0), strength * (float)options.InputDropout);
            Draw(neurons.Row(0), strength * (float)options.Dropout);
            TensorPrimitives.Multiply(channels.Values, gains.Values, channels.Values);
        }

        clock[0] = (clock[0] + 1) % (StepsPerGain * binsPerMask);
    }

    // One random byte decides each entry, without a branch to mispredict.
    private void Draw(Span<float> mask, float dropped)
    {
        var threshold = (int)(256 * dropped);
        var kept = BitConverter.SingleToInt32Bits(256f / (256 - threshold));
        var entries = MemoryMarshal.Cast<float, int>(mask);
        ulong bits = 0;
        for (var i = 0; i < entries.Length; i++, bits >>= 8)
        {
            bits = i % sizeof(ulong) == 0 ? rng.NextBits() : bits;
            entries[i] = kept & ~(((byte)bits - threshold) >> 31);
        }
    }
}
