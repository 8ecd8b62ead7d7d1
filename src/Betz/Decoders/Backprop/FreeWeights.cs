using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>Keeps the optimiser's weights while the network runs with constrained ones, so that small steps add up.</summary>
internal sealed class FreeWeights(IReadOnlyList<Synapses> parameters, IWeightRule rule)
{
    private readonly Matrix[] kept = [.. parameters.Select(parameter => parameter.Zeros())];

    public void Constrain()
    {
        for (var i = 0; i < kept.Length; i++)
        {
            parameters[i].Weights.Values.CopyTo(kept[i].Values);
        }

        rule.Constrain();
    }

    public void Restore()
    {
        for (var i = 0; i < kept.Length; i++)
        {
            kept[i].Values.CopyTo(parameters[i].Weights.Values);
        }
    }
}
