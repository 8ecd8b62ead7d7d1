using System.Numerics.Tensors;
using Betz.Neurons;
using Betz.Numerics;

namespace Betz.Decoders.Graph;

/// <summary>
/// Makes a graph of a decoder's layers, from the input onwards. Weights come as decoders keep them: a row per input, then
/// perhaps a row of biases. The input scaling goes into the first of them: <c>pullBack</c> changes one neuron's weights to suit
/// the unscaled channels, and returns what that adds to its bias.
/// </summary>
internal sealed class GraphBuilder(int channels, Func<Span<double>, double> pullBack, double binSeconds)
{
    private const string Subtracts = "its neurons reset by subtraction, and NIR's go to a value";

    private readonly List<GraphNode> nodes = [new("input", NodeKind.Input, channels, channels)];
    private readonly List<GraphEdge> edges = [];
    private int layers;

    public static InvalidInputException Inexpressible(string cause, string? remedy = null) => new(
        $"The model cannot be exported to NIR: {cause}. {remedy ?? "Train hebbian or bptt-snn with `Set: reset=value`."}");

    public void AddSpiking(Matrix weights, Matrix? feedback, Lif neurons)
    {
        var reset = neurons.ResetValue ?? throw Inexpressible(Subtracts, "Train it with `Set: reset=value`.");
        var (name, size) = ($"lif{++layers}", weights.Columns);
        Append(Dense($"affine{layers}", weights));
        Append(Neurons(name, NodeKind.LIF, size, _ =>
            [.. Leak(neurons.Decay, gain: 1), ("v_threshold", neurons.Threshold), ("v_reset", reset)]));
        if (feedback is not null)
        {
            var loop = Dense($"recurrent{layers}", feedback);
            nodes.Insert(nodes.Count - 1, loop);
            edges.AddRange([new(name, loop.Name), new(loop.Name, name)]);
        }
    }

    /// <summary>Adds a layer whose inputs, but not its biases, count for a given height.</summary>
    public void AddSpiking(Matrix weights, double inputHeight, CurrentLif neurons)
    {
        if (!neurons.ResetsToZero)
        {
            throw Inexpressible(Subtracts, "Train it with `Set: reset=zero`.");
        }

        Append(Dense($"affine{++layers}", weights, inputHeight));
        Append(Neurons($"lif{layers}", NodeKind.CubaLIF, weights.Columns, _ =>
        [
            ("tau_syn", Tau(neurons.SynapseDecay)), ("w_in", 1), ("tau_mem", Tau(neurons.MembraneDecay)), ("r", 1), ("v_leak", 0),
            ("v_threshold", CurrentLif.Threshold), ("v_reset", 0),
        ]));
    }

    /// <summary>Adds v ← decay · v + (1 − decay) x, with a decay for each value.</summary>
    public void AddSmoothing(Func<int, double> decay) =>
        Append(Neurons($"li{++layers}", NodeKind.LI, nodes[^1].Outputs, unit => Leak(decay(unit), 1 - decay(unit))));

    public void AddWeights(Matrix weights, double inputHeight) => Append(Dense($"linear{++layers}", weights, inputHeight));

    /// <summary>Adds v ← decay · v + gain · (W x + b).</summary>
    public void AddIntegrating(Matrix weights, double decay, double gain)
    {
        Append(Dense($"affine{++layers}", weights));
        Append(Neurons($"li{layers}", NodeKind.LI, weights.Columns, _ => Leak(decay, gain)));
    }

    /// <summary>The targets' units get a node of their own: in a leaky one, which starts at zero, a mean would fade in.</summary>
    public NetworkGraph Finish(IReadOnlyList<(float Gain, float Offset)> outputs)
    {
        var units = new Matrix(outputs.Count + 1, outputs.Count);
        for (var o = 0; o < outputs.Count; o++)
        {
            (units[o, o], units[outputs.Count, o]) = outputs[o];
        }

        Append(Dense("units", units));
        Append(new GraphNode("output", NodeKind.Output, outputs.Count, outputs.Count));
        return new NetworkGraph(nodes, edges) { StepSeconds = binSeconds };
    }

    private static GraphNode Neurons(string name, NodeKind kind, int size, Func<int, (string Name, double Value)[]> constants) =>
        new(name, kind, size, size)
        {
            Parameters = Enumerable.Range(0, size).SelectMany(constants).GroupBy(each => each.Name, each => (float)each.Value)
                .ToDictionary(values => values.Key, values => values.ToArray()),
        };

    // One step of Euler's method is v ← (1 − dt/τ) v + (r dt/τ) x.
    private (string Name, double Value)[] Leak(double decay, double gain) =>
        [("tau", Tau(decay)), ("r", gain / (1 - decay)), ("v_leak", 0)];

    private double Tau(double decay) => decay < 1
        ? binSeconds / (1 - decay)
        : throw Inexpressible("its neurons do not leak, so they have no time constant", "Train it with a decay below 1.");

    private void Append(GraphNode node)
    {
        edges.Add(new(nodes[^1].Name, node.Name));
        nodes.Add(node);
    }

    private GraphNode Dense(string name, Matrix weights, double inputHeight = 1)
    {
        var (inputs, outputs, first) = (nodes[^1].Outputs, weights.Columns, nodes.Count == 1);
        var (weight, bias) = (new float[outputs * inputs], new float[outputs]);
        var incoming = new double[inputs];
        for (var o = 0; o < outputs; o++)
        {
            for (var i = 0; i < inputs; i++)
            {
                incoming[i] = inputHeight * weights[i, o];
            }

            bias[o] = (float)((weights.Rows > inputs ? weights[inputs, o] : 0) + (first ? pullBack(incoming) : 0));
            TensorPrimitives.ConvertTruncating<double, float>(incoming, weight.AsSpan(o * inputs));
        }

        var parameters = new Dictionary<string, float[]> { ["weight"] = weight };
        var biased = first || weights.Rows > inputs;
        if (biased)
        {
            parameters["bias"] = bias;
        }

        return new GraphNode(name, biased ? NodeKind.Affine : NodeKind.Linear, inputs, outputs) { Parameters = parameters };
    }
}
