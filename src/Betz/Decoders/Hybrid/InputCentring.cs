using System.Numerics.Tensors;
using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Layers;

namespace Betz.Decoders.Hybrid;

/// <summary>
/// Lets the optimiser see W (x − mean) + b while the network computes W x + (b − W mean), which keeps silent inputs zero.
/// Counts are all positive, so otherwise every step on a long kernel would mostly shift its output.
/// </summary>
internal sealed class InputCentring(IReadOnlyList<(Synapses Kernel, float[] Mean)> inputs, IWeightRule then) : IWeightRule
{
    /// <summary>Turns the network's biases into the optimiser's, before the first update.</summary>
    public void Begin() => ShiftBiases(1);

    public void Regularise(Gradients gradients, int bins)
    {
        foreach (var (kernel, mean) in inputs)
        {
            var g = gradients[kernel];
            for (var row = 0; row < kernel.Inputs; row++)
            {
                var own = g.PaddedRow(row);
                TensorPrimitives.MultiplyAdd(g.PaddedRow(kernel.Inputs), -mean[row % mean.Length], own, own);
            }
        }

        then.Regularise(gradients, bins);
    }

    public void Constrain()
    {
        ShiftBiases(-1);
        then.Constrain();
    }

    private void ShiftBiases(float sign)
    {
        foreach (var (kernel, mean) in inputs)
        {
            var biases = kernel.Weights.PaddedRow(kernel.Inputs);
            for (var row = 0; row < kernel.Inputs; row++)
            {
                TensorPrimitives.MultiplyAdd(kernel.Weights.PaddedRow(row), sign * mean[row % mean.Length], biases, biases);
            }
        }
    }
}
