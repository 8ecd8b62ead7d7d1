using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>Trained weights: a row per input, then perhaps a row of biases.</summary>
internal sealed class Synapses(Matrix weights, int inputs, int drive)
{
    public Matrix Weights => weights;

    public int Inputs => inputs;

    /// <summary>Which of its cell's drives the product adds to.</summary>
    public int Drive => drive;

    public bool Biased => weights.Rows > inputs;

    /// <summary>The share of the learning rate that these weights get.</summary>
    public double Pace { get; set; } = 1;

    public Matrix Zeros() => new(weights.Rows, weights.Columns);

    public void AddTo(ReadOnlySpan<float> input, Span<float> paddedSum)
    {
        AddBias(paddedSum);
        Kernels.AddRows(weights, input, paddedSum);
    }

    public void AddTo(RowBlock input, RowBlock sum)
    {
        for (var row = 0; Biased && row < sum.Count; row++)
        {
            AddBias(sum.PaddedRow(row));
        }

        MatrixProduct.Add(input, new(weights, 0, inputs), sum);
    }

    public void AddGradient(RowBlock input, RowBlock errors, Matrix gradient)
    {
        MatrixProduct.AddTransposed(input, errors, new(gradient, 0, inputs));
        for (var row = 0; Biased && row < errors.Count; row++)
        {
            TensorPrimitives.Add(gradient.PaddedRow(inputs), errors.PaddedRow(row), gradient.PaddedRow(inputs));
        }
    }

    private void AddBias(Span<float> paddedSum)
    {
        if (Biased)
        {
            TensorPrimitives.Add(paddedSum, weights.PaddedRow(inputs), paddedSum);
        }
    }
}
