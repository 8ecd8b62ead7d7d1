using Betz.Decoders.Backprop.Cells;
using Betz.Settings;

namespace Betz.Decoders.Networks;

internal abstract record GatedOptions : NetworkOptions
{
    [Setting("Before training, the gates hold their state for up to about this long; 0 for unbiased gates.", Max = 3600)]
    public TimeSpan Memory { get; init; } = TimeSpan.FromMilliseconds(400);

    protected double MemorySteps(DecoderContext context) => Memory.TotalSeconds / context.BinSeconds;
}

internal sealed record LstmOptions : GatedOptions
{
    protected override Cell HiddenCell(int layer, DecoderContext context) => new LstmCell(MemorySteps(context));
}

internal sealed record GruOptions : GatedOptions
{
    protected override Cell HiddenCell(int layer, DecoderContext context) => new GruCell(MemorySteps(context));
}
