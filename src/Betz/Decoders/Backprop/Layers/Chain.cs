using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>Layers in a row, as one. A layer that waits for more bins returns nothing, and those after it then rest.</summary>
internal sealed class Chain(ILayer[] layers) : ILayer
{
    public int Width => layers[^1].Width;

    public IEnumerable<Synapses> Parameters => layers.SelectMany(layer => layer.Parameters);

    public int StepsFrom(int steps) => layers.Aggregate(steps, (count, layer) => layer.StepsFrom(count));

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        for (var i = 0; i < layers.Length && !input.IsEmpty; i++)
        {
            input = layers[i].Step(input);
        }

        return input;
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input)
    {
        for (var i = 0; i < layers.Length && !input.IsEmpty; i++)
        {
            input = layers[i].Show(observer, input);
        }

        return input;
    }

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients)
    {
        var passes = new List<ILayerPass>();
        foreach (var layer in layers)
        {
            passes.Add(layer.CreatePass(shape, gradients));
            shape = shape with { Steps = layer.StepsFrom(shape.Steps) };
        }

        return new Pass(passes);
    }

    private sealed class Pass(List<ILayerPass> passes) : ILayerPass
    {
        public RowBlock Forward(RowBlock input, Rng noise) =>
            passes.Aggregate(input, (values, pass) => pass.Forward(values, noise));

        public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
        {
            for (var i = passes.Count - 1; i >= 0; i--)
            {
                errors = passes[i].Backward(errors, inputErrorsWanted || i > 0);
            }

            return errors;
        }
    }
}
