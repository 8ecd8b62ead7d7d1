using Betz.Decoders.Graph;
using Betz.Formats.Containers.Hdf5;
using Betz.Formats.Variables;
using static Betz.Decoders.Graph.NetworkGraph;

namespace Betz.Formats.Nir;

/// <summary>Reads a graph in the Neuromorphic Intermediate Representation. <see cref="GraphOrder"/> checks its wiring.</summary>
internal static class NirReader
{
    public const string GraphType = "NIRGraph";

    public static NetworkGraph Read(HdfFile file)
    {
        if (file.Root["node"] is not { } root || TypeOf(root) is not { } type)
        {
            throw new InvalidInputException(
                $"'{file.Path}' is not a Betz model or a NIR graph. The model comes before the recording.");
        }

        if (type != GraphType || root["nodes"] is not { IsGroup: true } nodes)
        {
            throw Fault($"the file holds a single {type} node, with no nodes inside it");
        }

        Limits.Check(nodes.Children.Count, GraphOrder.MostNodes, "nodes");
        var flattens = nodes.Children.ToLookup(node => TypeOf(node) == "Flatten");
        List<GraphNode> kept = [.. flattens[false].Select(node => Node(node, isFlattened: flattens[true].Any()))];
        var edges = flattens[true].Select(node => node.Name).Aggregate(Edges(root["edges"]), NirWiring.Bypass);
        return new NetworkGraph(NirWiring.Widen(kept, edges), edges) { StepSeconds = Step(root) };
    }

    private static string? TypeOf(HdfNode node) =>
        node["type"] is { Type.IsText: true, Count: 1 } type ? type.ReadTexts()[0] : null;

    private static double? Step(HdfNode root) => root["metadata"]?["dt"] switch
    {
        null => null,
        { Type.IsNumber: true, Count: 1 } dt when dt.ReadNumbers()[0] is >= 1e-6 and <= 1e9 and var seconds => seconds,
        _ => throw Fault("the 'dt' in its metadata is not a time in seconds, of at least 1e-6"),
    };

    private static List<GraphEdge> Edges(HdfNode? edges) => edges is { Type.IsText: true, Shape: [_, 2] }
        ? [.. edges.ReadTexts().Chunk(2).Select(ends => new GraphEdge(ends[0], ends[1]))]
        : throw Fault("its 'edges' are missing, or are not pairs of names");

    private static GraphNode Node(HdfNode node, bool isFlattened)
    {
        var kind = KindOf(node);
        if (kind is NodeKind.Input or NodeKind.Output)
        {
            var width = Width(node, isFlattened);
            return new GraphNode(node.Name, kind, width, width);
        }

        // Files from before NIR 1.0 have no v_reset, and the first ones no w_in.
        var arrays = GraphNode.VectorsOf(kind).ToDictionary(name => name, float[] (name) => (name, node[name]) switch
        {
            ("v_reset", null) => [0],
            ("w_in", null) => [1],
            _ => Numbers(node, name),
        });
        var weighted = kind is NodeKind.Linear or NodeKind.Affine;
        var size = arrays.Values.Select(values => values.Length).DefaultIfEmpty().Max();
        var (outputs, inputs) = weighted ? WeightShape(node) : (size, size);
        var parameters = arrays.ToDictionary(pair => pair.Key, pair => pair.Value.Length switch
        {
            1 => [.. Enumerable.Repeat(pair.Value[0], outputs)],
            var length when length == outputs => pair.Value,
            var length => throw Fault($"the node '{node.Name}' has {length} values of '{pair.Key}' for {outputs} outputs"),
        });
        if (weighted)
        {
            parameters["weight"] = Numbers(node, "weight");
        }

        return new GraphNode(node.Name, kind, inputs, outputs) { Parameters = parameters };
    }

    private static NodeKind KindOf(HdfNode node)
    {
        var type = TypeOf(node) ?? throw Fault($"the node '{node.Name}' has no type");
        return Enum.GetNames<NodeKind>().Contains(type) ? Enum.Parse<NodeKind>(type) : throw new InvalidInputException(
            $"The node '{node.Name}' has the type {type}, which Betz does not run. " + (type == GraphType
                ? "Move the nodes of this subgraph into the main graph."
                : $"Build the network from {string.Join(", ", Enum.GetNames<NodeKind>())}, Flatten."));
    }

    private static int Width(HdfNode node, bool isFlattened)
    {
        var shape = Numbers(node, "shape");
        var isVector = isFlattened || shape.Count(length => length > 1) <= 1;
        return isVector && shape.All(length => length >= 1 && float.IsInteger(length))
            ? int.CreateSaturating(shape.Aggregate(1.0, (size, length) => size * length))
            : throw Fault($"the node '{node.Name}' has the shape ({string.Join(", ", shape.Take(8))}), and Betz runs vectors");
    }

    private static (int Outputs, int Inputs) WeightShape(HdfNode node) =>
        node["weight"] is { Shape: [.. var leading, > 0 and var outputs, > 0 and var inputs] }
        && leading.All(length => length == 1)
            ? (outputs, inputs)
            : throw Fault($"the node '{node.Name}' has no matrix 'weight'");

    private static float[] Numbers(HdfNode node, string name)
    {
        var stored = node[name] is { Type.IsNumber: true, Count: > 0 } array
            ? array.ReadNumbers()
            : throw Fault($"the node '{node.Name}' has no numbers '{name}'");
        float[] values = [.. Enumerable.Range(0, stored.Count).Select(at => (float)stored[at])];
        return values.All(float.IsFinite) ? values : throw Fault($"the node '{node.Name}' has a '{name}' that is not finite");
    }
}
