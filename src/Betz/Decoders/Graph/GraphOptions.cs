namespace Betz.Decoders.Graph;

/// <summary>An imported network has no settings: its graph says everything.</summary>
internal sealed record GraphOptions(NetworkGraph Graph) : DecoderOptions
{
    public override InputScaling InputScaling => InputScaling.None;

    public override IDecoder Create(DecoderContext context) => new GraphDecoder(Graph, context);
}
