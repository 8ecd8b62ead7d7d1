using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>One thread's sums of derivatives, in a matrix like each matrix of weights.</summary>
internal sealed class Gradients(IEnumerable<Synapses> parameters)
{
    private readonly Dictionary<Synapses, Matrix> sums = parameters.ToDictionary(p => p, p => p.Zeros());

    public Matrix this[Synapses parameter] => sums[parameter];

    public void Clear()
    {
        foreach (var sum in sums.Values)
        {
            sum.Values.Clear();
        }
    }
}
