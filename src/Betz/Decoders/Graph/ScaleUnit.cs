using System.Numerics.Tensors;
using Betz.State;

namespace Betz.Decoders.Graph;

/// <summary>A Scale node: each value times its own factor.</summary>
internal sealed class ScaleUnit(GraphNode node, DecoderState state, bool feedsBack) : GraphUnit(node, state, feedsBack)
{
    private readonly float[] factors = Vectors(node, state)["scale"];

    public override void Step() => TensorPrimitives.Multiply(Input, factors, Output);
}
