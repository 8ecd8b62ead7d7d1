using Betz.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Backprop;

/// <summary>A stack of layers over one thread's batches.</summary>
internal sealed class NetworkPass
{
    private readonly List<ILayerPass> passes = [];
    private readonly int firstTrained;

    public NetworkPass(IReadOnlyList<ILayer> layers, BatchShape shape)
    {
        Gradients = new Gradients(layers.SelectMany(layer => layer.Parameters));
        firstTrained = layers.TakeWhile(layer => !layer.Parameters.Any()).Count();
        foreach (var layer in layers)
        {
            passes.Add(layer.CreatePass(shape, Gradients));
            shape = shape with { Steps = layer.StepsFrom(shape.Steps) };
        }

        OutputShape = shape;
    }

    public Gradients Gradients { get; }

    public BatchShape OutputShape { get; }

    public RowBlock Forward(RowBlock input, Rng? noise) => passes.Aggregate(input, (values, pass) => pass.Forward(values, noise));

    /// <summary>Sets the gradients from the errors of the last forward pass's output, which it overwrites.</summary>
    public void Backward(RowBlock errors)
    {
        Gradients.Clear();
        for (var i = passes.Count - 1; i >= firstTrained; i--)
        {
            errors = passes[i].Backward(errors, inputErrorsWanted: i > firstTrained);
        }
    }
}
