using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Decoders.Reservoir;

/// <summary>Draws a reservoir's fixed recurrent weights.</summary>
internal static class RandomConnections
{
    private const double Density = 0.1;

    /// <summary>A small reservoir is denser, so that each neuron still has about this many inputs.</summary>
    private const double FewestInputs = 10;

    private const int SettlingSteps = 30, MeasuredSteps = 120;

    /// <summary>Sparse Gaussian weights that sum to zero onto each neuron, scaled to a spectral radius.</summary>
    public static void Fill(Matrix weights, double spectralRadius, Rng rng)
    {
        var density = Math.Max(Density, FewestInputs / weights.Rows);
        var sources = new List<int>();
        for (var to = 0; to < weights.Columns; to++)
        {
            sources.Clear();
            var total = 0f;
            for (var from = 0; from < weights.Rows; from++)
            {
                if (rng.NextDouble() < density)
                {
                    sources.Add(from);
                    total += weights[from, to] = (float)rng.Normal();
                }
            }

            foreach (var from in sources)
            {
                weights[from, to] -= total / sources.Count;
            }
        }

        TensorPrimitives.Multiply(weights.Values, (float)(spectralRadius / SpectralRadius(weights, rng)), weights.Values);
    }

    // Gelfand's formula: the mean growth of a vector under repeated products. Unlike the last step's growth, it also converges
    // when the leading eigenvalues are a complex pair.
    private static double SpectralRadius(Matrix weights, Rng rng)
    {
        var vectors = new Matrix(2, weights.Rows);
        rng.FillUniform(vectors, 1);
        var logGrowth = 0.0;
        for (var step = -SettlingSteps; step < MeasuredSteps; step++)
        {
            vectors.PaddedRow(1).Clear();
            Kernels.AddRows(weights, vectors.Row(0), vectors.PaddedRow(1));
            var length = TensorPrimitives.Norm(vectors.Row(1));
            TensorPrimitives.Divide(vectors.Row(1), length, vectors.Row(0));
            logGrowth += step < 0 ? 0 : Math.Log(length);
        }

        return Math.Exp(logGrowth / MeasuredSteps);
    }
}
