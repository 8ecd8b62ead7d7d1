using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Backprop.Layers;
using Betz.Settings;

namespace Betz.Decoders.Networks;

internal sealed record MlpOptions : NetworkOptions
{
    public MlpOptions() =>
        (Hidden, Rate, Dropout, InputDropout, ChannelDropout, Warmup) = ([128, 64], 3e-3, 0.1, 0.2, 0, History);

    [Setting("How far back the network looks.", Min = 1e-6)]
    public TimeSpan History { get; init; } = TimeSpan.FromMilliseconds(750);

    [Setting("About how many taps the history is pooled into.", Min = 1, Max = 1000)]
    public int Taps { get; init; } = 6;

    protected override Cell HiddenCell(int layer, DecoderContext context) => new ReluCell();

    protected override ILayer[] Features(DecoderContext context) =>
        [new TapLayer(new TapHistory(context.BinsIn(History), Taps, context.Channels, context.State), context.State)];
}
