using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Cascade.Integer;
using Betz.Decoders.Integer;

namespace Betz.Decoders.Cascade;

/// <summary>The cascade as the catalogue knows it: its presets, and the two decoders that its settings can build.</summary>
internal sealed record CascadeOptions : CascadeSettings, IQuantizable
{
    private static readonly CascadeOptions FeedForward =
        new() { Hidden = [256, 64], Latents = 32, Recurrent = 0, NewDay = TimeSpan.Zero };

    public static IReadOnlyDictionary<string, CascadeOptions> Presets { get; } = new Dictionary<string, CascadeOptions>
    {
        ["feedforward"] = FeedForward,
        ["small"] = FeedForward with { Hidden = [96, 32], Latents = 24, Dropout = 0.15 },

        // In a closed loop the rig and the person both smooth, and any lag on top costs more than it gains in R². The
        // learning copy's noise would leave a bias and a lower gain, which a person feels more than R² does.
        ["cursor"] = FeedForward with
        {
            Latents = 8,
            Filters = Milliseconds(10),
            ReadoutTau = TimeSpan.FromMilliseconds(10),
            Rate = 0.3,
            InputDropout = 0,
            Dropout = 0,
            GainJitter = 0,
            SpeedWeight = 0,
        },
    };

    public override IDecoder Create(DecoderContext context) => new CascadeDecoder(this, context);

    public IntegerDecoder CreateInteger(DecoderContext context) => new IntegerCascade(this, context);
}
