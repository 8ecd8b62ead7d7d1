using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Graph;

/// <summary>A Linear or Affine node: y = Wx + b.</summary>
internal sealed class WeightUnit : GraphUnit
{
    private readonly Matrix weights;
    private readonly float[]? bias;
    private readonly SparseVector active;

    public WeightUnit(GraphNode node, DecoderState state, bool feedsBack)
        : base(node, state, feedsBack)
    {
        weights = state.Matrix($"{node.Name}/weight", node.Inputs, node.Outputs, StateRole.Weights);
        bias = Vectors(node, state).GetValueOrDefault("bias");
        active = state.Sparse($"{node.Name}/active", node.Inputs);
        var given = node.Parameters.GetValueOrDefault("weight", []);
        for (var at = 0; at < given.Length; at++)
        {
            weights[at % node.Inputs, at / node.Inputs] = given[at];
        }
    }

    public override void Step()
    {
        active.Gather(Input);
        Array.Clear(Output);
        Kernels.AddRows(weights, active, Output);
    }

    // The bias is added on delivery, so that a recurrent node gives it in the first step after a reset too.
    public override void AddOutputTo(Span<float> sum)
    {
        base.AddOutputTo(sum);
        if (bias is not null)
        {
            TensorPrimitives.Add(sum, bias, sum);
        }
    }

    public override void Show(IActivityObserver observer) => observer.Synapses(weights, Input);
}
