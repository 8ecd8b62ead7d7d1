using Betz.Decoders.Cascade;
using Betz.Decoders.Graph;
using Betz.Decoders.Hybrid;
using Betz.Decoders.Recurrent;
using Betz.Decoders.Reservoir;
using Betz.Decoders.Reward;

namespace Betz.Models;

/// <summary>A model as a graph that takes its counts and gives its outputs in the targets' units.</summary>
internal static class ExportedGraph
{
    /// <exception cref="InvalidInputException">NIR cannot express the model.</exception>
    public static NetworkGraph Of(Model model)
    {
        if (model.Spec.Options is GraphOptions imported)
        {
            var nodes = imported.Graph.Nodes.Select(node => Refilled(node, model));
            return imported.Graph with { Nodes = [.. nodes], StepSeconds = model.BinSeconds };
        }

        if (model.IsInteger)
        {
            throw GraphBuilder.Inexpressible("NIR has no integer arithmetic", "Use `Format: c`, or export the float model.");
        }

        if (model.Decoder is not IGraphSource source)
        {
            throw GraphBuilder.Inexpressible($"{model.DecoderName} {Obstacle(model)}");
        }

        if (model.Encoder is not null)
        {
            throw GraphBuilder.Inexpressible("NIR has no node for its spike encoder", "Train it without `Encode`.");
        }

        model.RequireUnturned();
        var builder = new GraphBuilder(model.Channels, model.InputScaler.PullBack, model.BinSeconds);
        source.Describe(builder);
        return builder.Finish([.. Enumerable.Range(0, model.Outputs).Select(model.TargetScaler.LineOf)]);
    }

    private static string Obstacle(Model model) => (model.Spec.Options, model.Decoder) switch
    {
        (CascadeOptions, _) => "has neurons that fire several times in a bin, and NIR's fire once",
        (RecurrentOptions, _) => "clips its inputs and resets its neurons by subtraction, and NIR does neither",
        (ForceOptions, _) => "has neurons with a refractory time, which NIR's lack",
        (HybridOptions, _) => "changes its rate of steps between layers and interpolates, which NIR cannot state",
        (_, ClassDecoder) => "picks the class with the highest score, and NIR has no node for that",
        _ => "is not a network of spiking neurons",
    };

    /// <summary>A checkpoint keeps a graph's arrays in the decoder's state, with one row of weights per input.</summary>
    private static GraphNode Refilled(GraphNode node, Model model)
    {
        var parameters = GraphNode.VectorsOf(node.Kind).ToDictionary(name => name, name => Values(name, node.Outputs, at => at));
        if (node.HasWeights)
        {
            parameters["weight"] =
                Values("weight", node.Outputs * node.Inputs, at => (at % node.Inputs * node.Outputs) + (at / node.Inputs));
        }

        return node with { Parameters = parameters };

        float[] Values(string name, int count, Func<int, int> place)
        {
            var buffer = model.Decoder.State.Saved.First(buffer => buffer.Name == $"{node.Name}/{name}");
            return [.. Enumerable.Range(0, count).Select(at => buffer.FloatAt(place(at)))];
        }
    }
}
