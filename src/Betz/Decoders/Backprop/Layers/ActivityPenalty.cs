using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>Hands its input on, and adds <paramref name="Weight"/> times the sum of it to the loss.</summary>
internal sealed record ActivityPenalty(int Width, float Weight) : ILayer, ILayerPass
{
    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => this;

    public RowBlock Forward(RowBlock input, Rng noise) => input;

    public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
    {
        for (var row = 0; row < errors.Count; row++)
        {
            TensorPrimitives.Add(errors.Row(row), Weight, errors.Row(row));
        }

        return errors;
    }
}
