using Betz.Settings;

namespace Betz.Decoders.Recurrent;

internal enum EpropFeedback
{
    Symmetric,
    Random,
}

internal sealed record EpropOptions : RecurrentOptions
{
    public EpropOptions() => RecurrentRate = 4;

    [Setting("Whether errors reach the neurons through the readout's weights or through fixed random ones")]
    public EpropFeedback Feedback { get; init; }

    public override IDecoder Create(DecoderContext context) =>
        new SupervisedDecoder(new RecurrentNetwork(this, context, layer => new EpropRule(layer, this, context)));
}
