using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>A stack of layers over one thread's batches.</summary>
internal sealed class NetworkPass
{
    /// <summary>No error needs to go back through the layers before the first that has weights.</summary>
    private readonly ILayerPass untrained, trained;

    public NetworkPass(IReadOnlyList<ILayer> layers, BatchShape shape)
    {
        var front = new Chain([.. layers.TakeWhile(layer => !layer.Parameters.Any())]);
        var rest = new Chain([.. layers.SkipWhile(layer => !layer.Parameters.Any())]);
        var between = shape with { Steps = front.StepsFrom(shape.Steps) };
        Gradients = new Gradients(rest.Parameters);
        (untrained, trained) = (front.CreatePass(shape, Gradients), rest.CreatePass(between, Gradients));
        OutputShape = shape with { Steps = rest.StepsFrom(between.Steps) };
    }

    public Gradients Gradients { get; }

    public BatchShape OutputShape { get; }

    public RowBlock Forward(RowBlock input, Rng noise) => trained.Forward(untrained.Forward(input, noise), noise);

    /// <summary>Sets the gradients from the errors of the last forward pass's output, which it overwrites.</summary>
    public void Backward(RowBlock errors)
    {
        Gradients.Clear();
        trained.Backward(errors, inputErrorsWanted: false);
    }
}
