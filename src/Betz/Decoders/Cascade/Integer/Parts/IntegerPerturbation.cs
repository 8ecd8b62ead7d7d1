using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary><see cref="Perturbation"/> in integers, with every share and factor in Q8.</summary>
internal sealed class IntegerPerturbation(
    string name, int neurons, CascadeSettings options, DecoderContext context, IntegerLayout layout, uint[] random)
{
    private const int StepsPerGain = Perturbation.StepsPerGain;

    private readonly int binsPerMask = layout.Size("MASK_BINS", BinsPerMask(context));
    private readonly int jitter = layout.Size("GAIN_JITTER", (int)Round(options.GainJitter, 8));
    private readonly int inputDropout = layout.Size("INPUT_DROPOUT", (int)Round(options.InputDropout, 8));
    private readonly int dropout = layout.Size("DROPOUT", (int)Round(options.Dropout, 8));
    private readonly short[] gains = layout.Array<short>($"{name}_gains", context.Channels, StateRole.Learning);
    private readonly int[] clock = layout.Indices($"{name}_clock", 1, StepsPerGain * BinsPerMask(context), StateRole.Learning);

    public short[] Channels { get; } = layout.Array<short>($"{name}_channels", context.Channels, StateRole.Learning);

    public short[] Neurons { get; } = layout.Array<short>($"{name}_neurons", neurons, StateRole.Learning);

    public void Advance(int strength)
    {
        for (var c = 0; clock[0] == 0 && c < gains.Length; c++)
        {
            gains[c] = (short)(256 + Shift(strength * jitter * ((2 * (int)(Fixed.Random(ref random[0]) >> 24)) - 255), 16));
        }

        if (clock[0] % binsPerMask == 0)
        {
            Draw(Channels, strength * inputDropout / 256);
            Draw(Neurons, strength * dropout / 256);
            for (var c = 0; c < gains.Length; c++)
            {
                Channels[c] = Saturate16(Shift(Channels[c] * gains[c], 8));
            }
        }

        clock[0] = (clock[0] + 1) % (StepsPerGain * binsPerMask);
    }

    public void Apply(ReadOnlySpan<short> input, Span<short> noisy)
    {
        for (var c = 0; c < input.Length; c++)
        {
            noisy[c] = Saturate16(Shift(input[c] * Channels[c], 8));
        }
    }

    private static int BinsPerMask(DecoderContext context) => new BinTiming(context.BinSeconds).Bins(1);

    private void Draw(Span<short> mask, int dropped)
    {
        foreach (ref var entry in mask)
        {
            entry = (short)(Fixed.Random(ref random[0]) >> 24 < dropped ? 0 : 65536 / (256 - dropped));
        }
    }
}
