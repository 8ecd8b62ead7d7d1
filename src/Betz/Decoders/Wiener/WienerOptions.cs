using Betz.Settings;

namespace Betz.Decoders.Wiener;

internal sealed record WienerOptions : DecoderOptions
{
    [Setting("How far back the filter looks", Min = 1e-6)]
    public TimeSpan History { get; init; } = TimeSpan.FromMilliseconds(500);

    [Setting("About how many taps the history is pooled into", Min = 1, Max = 1000)]
    public int Taps { get; init; } = 8;

    [Setting("Penalty as a share of a feature's variance; 0 chooses it on the validation part")]
    public double Ridge { get; init; }

    public override bool IsClosedForm => true;

    public override IDecoder Create(DecoderContext context) => new WienerDecoder(this, context);
}
