using Betz.State;

namespace Betz.Decoders.Graph;

/// <summary>
/// Runs a graph, one step a bin. Each node sums what its sources gave last, so a signal crosses the whole graph within a step,
/// and an edge that closes a cycle delays it by one.
/// </summary>
internal sealed class GraphDecoder : IObservableDecoder
{
    private readonly (GraphUnit Unit, GraphUnit[] Sources)[] steps;
    private readonly GraphUnit entry, exit;

    public GraphDecoder(NetworkGraph graph, DecoderContext context)
    {
        State = context.State;
        var order = GraphOrder.Of(graph);
        var (input, output) = (graph.Only(NodeKind.Input), graph.Only(NodeKind.Output));
        if ((input.Inputs, output.Outputs) != (context.Channels, context.Outputs))
        {
            throw NetworkGraph.Fault($"its ends do not have {context.Channels} channels and {context.Outputs} outputs");
        }

        var place = order.Index().ToDictionary(node => node.Item.Name, node => node.Index);
        var delayed = graph.Edges.Where(edge => place[edge.From] >= place[edge.To]).Select(edge => edge.From).ToHashSet();
        var units = order.ToDictionary(node => node.Name, node => Build(node, context, delayed.Contains(node.Name)));
        var sources = graph.Edges.OrderBy(edge => place[edge.From]).ToLookup(edge => edge.To, edge => units[edge.From]);
        steps = [.. order.Skip(1).Select(node => (units[node.Name], sources[node.Name].ToArray()))];
        (entry, exit) = (units[input.Name], units[output.Name]);
    }

    public DecoderState State { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        input.CopyTo(entry.Input);
        entry.Step();
        foreach (var (unit, sources) in steps)
        {
            Array.Clear(unit.Input);
            foreach (var source in sources)
            {
                source.AddOutputTo(unit.Input);
            }

            unit.Step();
        }

        exit.Input.CopyTo(output);
    }

    public void Show(IActivityObserver observer)
    {
        foreach (var (unit, _) in steps)
        {
            unit.Show(observer);
        }
    }

    private static GraphUnit Build(GraphNode node, DecoderContext context, bool feedsBack) =>
        node.HasWeights ? new WeightUnit(node, context.State, feedsBack)
        : node.HasNeurons ? new NeuronUnit(node, context, feedsBack)
        : node.Kind == NodeKind.Scale ? new ScaleUnit(node, context.State, feedsBack)
        : new GraphUnit(node, context.State, feedsBack);
}
