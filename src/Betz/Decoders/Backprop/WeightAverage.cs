using System.Numerics.Tensors;
using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>A running mean of the weights over about the last <paramref name="share"/> of the updates so far.</summary>
internal sealed class WeightAverage(IReadOnlyList<Synapses> parameters, double share)
{
    private readonly Matrix[] means = [.. parameters.Select(parameter => parameter.Zeros())];
    private int updates;

    public void Include()
    {
        var newest = (float)(1 / (1 + (share * updates++)));
        for (var i = 0; i < means.Length; i++)
        {
            TensorPrimitives.Lerp<float>(means[i].Values, parameters[i].Weights.Values, newest, means[i].Values);
        }
    }

    /// <summary>Exchanges the network's weights and their mean.</summary>
    public void Swap()
    {
        for (var i = 0; i < means.Length; i++)
        {
            var mean = means[i].Values.Vectors();
            var weights = parameters[i].Weights.Values.Vectors();
            for (var n = 0; n < mean.Length; n++)
            {
                (mean[n], weights[n]) = (weights[n], mean[n]);
            }
        }
    }
}
