using Betz.Decoders.Backprop.Layers;

namespace Betz.Decoders.Backprop;

/// <summary>What is asked of the weights besides a low loss.</summary>
internal interface IWeightRule
{
    /// <summary>Amends a gradient that is summed over so many bins.</summary>
    void Regularise(Gradients gradients, int bins);

    /// <summary>Turns the optimiser's weights into those that the network runs with. Gradients pass straight through.</summary>
    void Constrain();
}
