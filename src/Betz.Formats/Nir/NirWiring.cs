using Betz.Decoders.Graph;

namespace Betz.Formats.Nir;

/// <summary>Settles what a file leaves to its wiring.</summary>
internal static class NirWiring
{
    private const int MostEdges = 100_000, MostNeurons = 100_000;

    /// <summary>Joins what enters a node to what leaves it. Betz runs vectors, so a Flatten node has nothing to do.</summary>
    public static List<GraphEdge> Bypass(List<GraphEdge> edges, string name)
    {
        var bridges = edges.Where(edge => edge.To == name && edge.From != name)
            .SelectMany(entering => edges.Where(edge => edge.From == name).Select(leaving => entering with { To = leaving.To }));
        List<GraphEdge> joined = [.. edges.Where(edge => edge.From != name && edge.To != name), .. bridges.Take(MostEdges)];
        return joined.Count < MostEdges ? joined : throw NetworkGraph.Fault($"the node '{name}' joins too many edges");
    }

    /// <summary>Gives a node that has one value of everything the size of its source.</summary>
    public static List<GraphNode> Widen(List<GraphNode> nodes, List<GraphEdge> edges)
    {
        var sized = nodes.ToDictionary(node => node.Name);
        var leaving = edges.ToLookup(edge => edge.From, edge => edge.To);
        var wide = new Queue<GraphNode>(nodes.Where(node => node.Outputs is > 1 and <= MostNeurons));
        while (wide.TryDequeue(out var source))
        {
            foreach (var name in leaving[source.Name])
            {
                if (sized.GetValueOrDefault(name) is { Inputs: 1 } node && (node.HasNeurons || node.Kind == NodeKind.Scale))
                {
                    wide.Enqueue(sized[name] = Widened(node, source.Outputs));
                }
            }
        }

        return [.. nodes.Select(node => sized[node.Name])];
    }

    private static GraphNode Widened(GraphNode node, int size) => node with
    {
        Inputs = size,
        Outputs = size,
        Parameters = node.Parameters.ToDictionary(pair => pair.Key, pair => Enumerable.Repeat(pair.Value[0], size).ToArray()),
    };
}
