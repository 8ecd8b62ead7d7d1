using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer;

/// <summary><see cref="Perturbation"/> in integers, with every share and factor in Q8.</summary>
internal sealed class IntegerPerturbation(
    CascadeSettings options, int channels, IntegerLayout layout, BinTiming timing, uint[] random)
{
    private const int StepsPerGain = Perturbation.StepsPerGain;

    private readonly int binsPerMask = layout.Size("MASK_BINS", timing.Bins(1));
    private readonly int jitter = layout.Size("GAIN_JITTER", (int)Round(options.GainJitter, 8));
    private readonly int inputDropout = layout.Size("INPUT_DROPOUT", (int)Round(options.InputDropout, 8));
    private readonly int dropout = layout.Size("DROPOUT", (int)Round(options.Dropout, 8));
    private readonly short[] gains = layout.Array<short>("noise_gains", channels, StateRole.Learning);
    private readonly int[] clock = layout.Indices("noise_clock", 1, StepsPerGain * timing.Bins(1), StateRole.Learning);

    public short[] Channels { get; } = layout.Array<short>("noise_channels", channels, StateRole.Learning);

    public short[] Neurons { get; } = layout.Array<short>("noise_neurons", options.Hidden[0], StateRole.Learning);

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

    private void Draw(Span<short> mask, int dropped)
    {
        foreach (ref var entry in mask)
        {
            entry = (short)(Fixed.Random(ref random[0]) >> 24 < dropped ? 0 : 65536 / (256 - dropped));
        }
    }
}
