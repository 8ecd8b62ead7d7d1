using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Models;

/// <summary>
/// Factor analysis of a stream: bin = Lᵀ f + each channel's own noise, with independent factors f of unit variance. It is fitted
/// by online expectation-maximisation (Cappé and Moulines 2009), so it keeps sums by factor and channel, and no covariance.
/// </summary>
internal sealed class FactorModel(DecoderState state, int factors, int channels)
{
    /// <summary>Of the mean variance: no channel is trusted as if it had less noise, or a silent one would decide all.</summary>
    private const float LeastNoise = 0.3f;

    private readonly Matrix doubt = state.Matrix("doubt", factors, factors, StateRole.Learning);
    private readonly Matrix crossSums = state.Matrix("cross_sums", factors, channels, StateRole.Learning);
    private readonly Matrix factorSums = state.Matrix("factor_sums", factors, factors, StateRole.Learning);
    private readonly Matrix squareSums = state.Matrix("square_sums", 1, channels, StateRole.Learning);
    private readonly float[] count = state.Array<float>("count", 1, StateRole.Learning);
    private readonly Matrix expected = state.Matrix("expected", 1, factors, StateRole.Scratch);
    private readonly Matrix noise = state.Matrix("noise", 1, channels, StateRole.Scratch);
    private readonly Matrix square = state.Matrix("square", factors, factors, StateRole.Scratch);
    private readonly Matrix wide = state.Matrix("wide", factors, channels, StateRole.Scratch);

    /// <summary>L, with one row for each factor.</summary>
    public Matrix Loadings { get; } = state.Matrix("loadings", factors, channels, StateRole.Learning);

    /// <summary>Each row times a bin is that factor's expected value.</summary>
    public Matrix Unmixing { get; } = state.Matrix("unmixing", factors, channels, StateRole.Weights);

    /// <summary>The power that a padded bin has along the factors, as a share of what the model expects.</summary>
    public float SharedPower(ReadOnlySpan<float> bin)
    {
        var along = square.PaddedRow(0);
        along.Clear();
        Kernels.AddDots(Loadings, bin, along[..factors]);
        return TensorPrimitives.Dot(Expect(bin), along) / (TensorPrimitives.SumOfSquares(Loadings.Values) + 1e-6f);
    }

    /// <summary>The padded expected factors of a bin, until the next call.</summary>
    public ReadOnlySpan<float> Expect(ReadOnlySpan<float> bin)
    {
        expected.Values.Clear();
        Kernels.AddDots(Unmixing, bin, expected.Row(0));
        return expected.Values;
    }

    /// <summary>Adds a padded bin to the sums.</summary>
    public void Observe(ReadOnlySpan<float> bin)
    {
        Expect(bin);
        Kernels.AddOuter(crossSums, expected.Row(0), bin);
        Kernels.AddOuter(factorSums, expected.Row(0), expected.Values);
        TensorPrimitives.Add(factorSums.Values, doubt.Values, factorSums.Values);
        TensorPrimitives.MultiplyAdd(bin, bin, squareSums.Values, squareSums.Values);
        count[0]++;
    }

    /// <summary>Adds to the sums what so many bins would that had exactly these loadings, and the usual variances.</summary>
    public void Suppose(Matrix loadings, float bins)
    {
        TensorPrimitives.MultiplyAdd(loadings.Values, bins, crossSums.Values, crossSums.Values);
        SmallMatrix.AddToDiagonal(factorSums, bins);
        if (count[0] == 0)
        {
            squareSums.Row(0).Fill(bins);
        }
        else
        {
            TensorPrimitives.Multiply(squareSums.Values, 1 + (bins / count[0]), squareSums.Values);
        }

        count[0] += bins;
    }

    /// <summary>Shrinks the sums until they count for no more than so many bins.</summary>
    public void Forget(float keptBins)
    {
        var kept = Math.Min(1, keptBins / count[0]);
        foreach (var sums in (ReadOnlySpan<Matrix>)[crossSums, factorSums, squareSums])
        {
            TensorPrimitives.Multiply(sums.Values, kept, sums.Values);
        }

        count[0] *= kept;
    }

    /// <summary>Turns the factors by an orthogonal matrix, which changes nothing that the model says of the channels.</summary>
    public void Turn(Matrix rotation)
    {
        foreach (var byFactor in (ReadOnlySpan<Matrix>)[crossSums, Loadings])
        {
            SmallMatrix.Multiply(rotation, byFactor, wide);
            wide.Values.CopyTo(byFactor.Values);
        }

        SmallMatrix.Multiply(rotation, factorSums, square);
        SmallMatrix.MultiplyTransposed(square, rotation, factorSums);
    }

    /// <summary>The maximisation step: the loadings that best explain the sums.</summary>
    public void FitLoadings()
    {
        factorSums.Values.CopyTo(square.Values);
        SmallMatrix.Invert(square);
        SmallMatrix.Multiply(square, crossSums, Loadings);
    }

    /// <summary>Makes the expectation step follow the loadings: with noise Ψ, the factors' doubt is (I + L Ψ⁻¹ Lᵀ)⁻¹.</summary>
    public void FitUnmixing()
    {
        var explained = noise.Row(0);
        explained.Clear();
        for (var f = 0; f < factors; f++)
        {
            TensorPrimitives.MultiplyAdd(Loadings.Row(f), crossSums.Row(f), explained, explained);
        }

        var least = (LeastNoise * TensorPrimitives.Sum(squareSums.Values) / channels) + (1e-3f * count[0]);
        for (var c = 0; c < channels; c++)
        {
            noise[0, c] = Math.Max(squareSums[0, c] - explained[c], least) / count[0];
        }

        for (var f = 0; f < factors; f++)
        {
            TensorPrimitives.Divide(Loadings.Row(f), noise.Row(0), wide.Row(f));
        }

        SmallMatrix.MultiplyTransposed(wide, Loadings, doubt);
        SmallMatrix.AddToDiagonal(doubt, 1);
        SmallMatrix.Invert(doubt);
        SmallMatrix.Multiply(doubt, wide, Unmixing);
    }
}
