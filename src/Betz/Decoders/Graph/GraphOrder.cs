using static Betz.Decoders.Graph.NetworkGraph;

namespace Betz.Decoders.Graph;

/// <summary>Checks a graph's wiring, and finds the order in which a step visits its nodes.</summary>
internal static class GraphOrder
{
    public const int MostNodes = 1000;

    /// <summary>Every edge leads forwards in the result, except those that close a cycle as seen from the input.</summary>
    /// <exception cref="InvalidInputException">The graph is malformed.</exception>
    public static List<GraphNode> Of(NetworkGraph graph)
    {
        var nodes = ByName(graph);
        CheckEdges(graph, nodes);
        graph.Only(NodeKind.Output);

        // By name, so that the order of the edges in a file cannot decide which of them closes a cycle.
        var next = graph.Edges.OrderBy(edge => edge.To, StringComparer.Ordinal)
            .ToLookup(edge => edge.From, edge => nodes[edge.To]);
        var order = DepthFirst([graph.Only(NodeKind.Input)], node => next[node.Name]);
        if (graph.Nodes.Except(order).FirstOrDefault() is { } stray)
        {
            throw Fault($"no path leads from the input to the node '{stray.Name}'");
        }

        var instant = DepthFirst(order.Where(node => !node.HasNeurons), node => next[node.Name].Where(to => !to.HasNeurons));
        var loop = instant.Where((node, at) => instant.Take(at + 1).Intersect(next[node.Name]).Any()).FirstOrDefault();
        return loop is null ? order : throw Fault($"the cycle through '{loop.Name}' has no neurons in it");
    }

    private static Dictionary<string, GraphNode> ByName(NetworkGraph graph)
    {
        if (graph.Nodes.Count > MostNodes)
        {
            throw Fault($"it has {graph.Nodes.Count} nodes, and the limit is {MostNodes}");
        }

        var nodes = new Dictionary<string, GraphNode>();
        foreach (var node in graph.Nodes)
        {
            if (node.Inputs < 1 || node.Outputs < 1 || (!node.HasWeights && node.Inputs != node.Outputs))
            {
                throw Fault($"the node '{node.Name}' has {node.Inputs} inputs and {node.Outputs} outputs");
            }

            if (!nodes.TryAdd(node.Name, node))
            {
                throw Fault($"two nodes are named '{node.Name}'");
            }
        }

        return nodes;
    }

    private static void CheckEdges(NetworkGraph graph, Dictionary<string, GraphNode> nodes)
    {
        var seen = new HashSet<GraphEdge>();
        foreach (var edge in graph.Edges)
        {
            var problem = (nodes.GetValueOrDefault(edge.From), nodes.GetValueOrDefault(edge.To)) switch
            {
                (null, _) => "starts at a node that does not exist",
                (_, null) => "ends at a node that does not exist",
                ({ Kind: NodeKind.Output }, _) => "leaves the output",
                (_, { Kind: NodeKind.Input }) => "enters the input",
                var (from, to) when from.Outputs != to.Inputs => $"brings {from.Outputs} values where {to.Inputs} are taken",
                _ => seen.Add(edge) ? null : "is listed twice",
            };
            if (problem is not null)
            {
                throw Fault($"the edge from '{edge.From}' to '{edge.To}' {problem}");
            }
        }
    }

    /// <summary>The nodes that the roots lead to, in reverse post-order.</summary>
    private static List<GraphNode> DepthFirst(IEnumerable<GraphNode> roots, Func<GraphNode, IEnumerable<GraphNode>> next)
    {
        var (seen, order) = (new HashSet<string>(), new List<GraphNode>());
        Visit(roots);
        order.Reverse();
        return order;

        void Visit(IEnumerable<GraphNode> nodes)
        {
            foreach (var node in nodes.Where(node => seen.Add(node.Name)))
            {
                Visit(next(node));
                order.Add(node);
            }
        }
    }
}
