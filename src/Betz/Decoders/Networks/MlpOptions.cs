using Betz.Backprop.Cells;
using Betz.Backprop.Layers;
using Betz.Settings;

namespace Betz.Decoders.Networks;

internal sealed record MlpOptions : NetworkOptions
{
    public MlpOptions() => (Hidden, Rate, Dropout) = ([128, 64], 3e-3, 0.1);

    [Setting("How far back the network looks.", Min = 1e-6)]
    public TimeSpan History { get; init; } = TimeSpan.FromMilliseconds(500);

    [Setting("About how many taps the history is pooled into.", Min = 1, Max = 1000)]
    public int Taps { get; init; } = 8;

    protected override Cell HiddenCell(int layer, DecoderContext context) => new ReluCell();

    protected override void AddFeatures(LayerStack stack, DecoderContext context) =>
        stack.Add(TapLayer.Over(context.BinsIn(History), Taps, stack.Width, context.State));
}
