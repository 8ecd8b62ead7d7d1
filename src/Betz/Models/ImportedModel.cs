using Betz.Decoders.Graph;

namespace Betz.Models;

/// <summary>Networks trained elsewhere. They are not in the catalogue, since a name alone cannot build one.</summary>
internal static class ImportedModel
{
    public const string Name = "nir";

    public static DecoderKind KindOf(NetworkGraph graph) => DecoderKind.Of(Name, "Imported network", new GraphOptions(graph));

    /// <exception cref="InvalidInputException">The graph is malformed, or cannot be stepped at this width.</exception>
    public static Model Of(NetworkGraph graph, double binSeconds)
    {
        var kind = KindOf(graph);
        return new Model(new ModelSpec(
            kind, kind.Defaults, graph.Only(NodeKind.Input).Inputs, graph.Only(NodeKind.Output).Outputs, binSeconds, Seed: 0));
    }
}
