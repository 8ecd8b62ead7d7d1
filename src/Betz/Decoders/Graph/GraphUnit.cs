using System.Numerics.Tensors;
using Betz.State;

namespace Betz.Decoders.Graph;

/// <summary>A node as it runs. By itself it hands on what it is given, as the input and the output do.</summary>
internal class GraphUnit(GraphNode node, DecoderState state, bool feedsBack)
{
    public float[] Input { get; } = state.Array<float>($"{node.Name}/input", node.Inputs, StateRole.Scratch);

    /// <summary>It has to outlast the step only where an earlier node reads it.</summary>
    protected float[] Output { get; } =
        state.Array<float>($"{node.Name}/output", node.Outputs, feedsBack ? StateRole.Activity : StateRole.Scratch);

    public virtual void Step() => Input.CopyTo(Output, 0);

    public virtual void AddOutputTo(Span<float> sum) => TensorPrimitives.Add(sum, Output, sum);

    public virtual void Show(IActivityObserver observer)
    {
    }

    /// <summary>The node's arrays of one value per output, as buffers of the state.</summary>
    protected static Dictionary<string, float[]> Vectors(GraphNode node, DecoderState state) =>
        GraphNode.VectorsOf(node.Kind).ToDictionary(name => name, name =>
        {
            var values = state.Array<float>($"{node.Name}/{name}", node.Outputs, StateRole.Weights);
            node.Parameters.GetValueOrDefault(name)?.CopyTo(values, 0);
            return values;
        });
}
