using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Cascade.Integer;
using Betz.Decoders.Integer;

namespace Betz.Decoders.Cascade;

/// <summary>The cascade as the catalogue knows it: its presets, and the two decoders that its settings can build.</summary>
internal sealed record CascadeOptions : CascadeSettings, IQuantizable
{
    public static IReadOnlyDictionary<string, CascadeOptions> Presets { get; } = new Dictionary<string, CascadeOptions>
    {
        ["small"] = new() { Hidden = [96, 32], Latents = 24, Dropout = 0.15 },
    };

    public override IDecoder Create(DecoderContext context) => new CascadeDecoder(this, context);

    public IntegerDecoder CreateInteger(DecoderContext context) => new IntegerCascade(this, context);
}
