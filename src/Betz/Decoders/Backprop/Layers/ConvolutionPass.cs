using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>A <see cref="ConvolutionBlock"/> over whole sequences: a product for each tap, or a sum for each spike.</summary>
internal sealed class ConvolutionPass(ConvolutionBlock block, BatchShape shape, Matrix gradient) : ILayerPass
{
    /// <summary>So many rows of sums stay in the first-level cache while every tap adds to them.</summary>
    private const int ChunkRows = 64;

    /// <summary>Below this share of non-zero inputs, visiting each is faster than a dense product.</summary>
    private const double SparseShare = 0.15;

    private readonly RowBlock inputs = new(new Matrix(shape.Rows, block.Inputs));
    private readonly RowBlock sums = new(new Matrix(shape.Rows, block.Width));
    private readonly RowBlock pooled = new(new Matrix(shape.Steps / 2 * shape.Sequences, block.Width));
    private readonly SparseVector active = new(new int[block.Inputs], new float[block.Inputs]);
    private bool sparse;
    private Matrix? transposed;
    private Matrix? inputErrors;

    private Matrix Weights => block.Synapses.Weights;

    public RowBlock Forward(RowBlock input, Rng noise)
    {
        input.Values.CopyTo(inputs.Values);
        block.Format.Round(inputs.Values);
        sparse = inputs.Values.Length - CountZeros() < SparseShare * shape.Rows * block.Inputs;
        for (var row = 0; row < shape.Rows; row++)
        {
            Weights.PaddedRow(block.Synapses.Inputs).CopyTo(sums.PaddedRow(row));
        }

        if (sparse)
        {
            AddPerSpike(Weights, intoSums: true);
        }
        else
        {
            foreach (var (tap, from, to, rows) in Products())
            {
                MatrixProduct.Add(inputs.Slice(from, rows), block.Tap(Weights, tap), sums.Slice(to, rows));
            }
        }

        for (var t = 0; t < shape.Steps / 2; t++)
        {
            TensorPrimitives.Max(shape.At(sums, 2 * t).Values, shape.At(sums, (2 * t) + 1).Values, shape.At(pooled, t).Values);
        }

        return pooled;
    }

    public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
    {
        Unpool(errors);
        var biases = gradient.PaddedRow(block.Synapses.Inputs);
        for (var row = 0; row < errors.Count; row++)
        {
            TensorPrimitives.Add(biases, errors.PaddedRow(row), biases);
        }

        if (sparse)
        {
            AddPerSpike(gradient, intoSums: false);
        }
        else
        {
            foreach (var (tap, from, to, rows) in Products())
            {
                MatrixProduct.AddTransposed(inputs.Slice(from, rows), sums.Slice(to, rows), block.Tap(gradient, tap));
            }
        }

        return inputErrorsWanted ? InputErrors() : default;
    }

    private int CountZeros() => MemoryMarshal.Cast<float, int>(inputs.Values).Count(0);

    /// <summary>Replaces the sums by their errors: the larger of each pair gets all.</summary>
    private void Unpool(RowBlock errors)
    {
        for (var t = 0; t < shape.Steps / 2; t++)
        {
            var first = shape.At(sums, 2 * t).Vectors;
            var second = shape.At(sums, (2 * t) + 1).Vectors;
            var e = shape.At(errors, t).Vectors;
            for (var n = 0; n < e.Length; n++)
            {
                first[n] = Vector.GreaterThanOrEqual<float>(first[n], second[n]) & e[n];
                second[n] = e[n] - first[n];
            }
        }

        sums.Slice(2 * pooled.Count, sums.Count - (2 * pooled.Count)).Values.Clear();
    }

    private RowBlock InputErrors()
    {
        transposed ??= new Matrix(block.Kernel * block.Width, block.Inputs);
        for (var row = 0; row < block.Synapses.Inputs; row++)
        {
            var (tap, input) = Math.DivRem(row, block.Inputs);
            var weights = Weights.Row(row);
            for (var filter = 0; filter < weights.Length; filter++)
            {
                transposed[(tap * weights.Length) + filter, input] = weights[filter];
            }
        }

        var result = new RowBlock(inputErrors ??= new Matrix(shape.Rows, block.Inputs));
        result.Values.Clear();
        foreach (var (tap, from, to, rows) in Products())
        {
            MatrixProduct.Add(sums.Slice(to, rows), new(transposed, tap * block.Width, block.Width), result.Slice(from, rows));
        }

        block.Format.Gate(inputs.Values, result.Values);
        return result;
    }

    /// <summary>Which inputs reach which sums through each tap. Before the first step all is zero.</summary>
    private IEnumerable<(int Tap, int From, int To, int Rows)> Products()
    {
        for (var start = 0; start < shape.Rows; start += ChunkRows)
        {
            for (var tap = 0; tap < block.Kernel; tap++)
            {
                var delay = (block.Kernel - 1 - tap) * shape.Sequences;
                var (first, end) = (Math.Max(start, delay), Math.Min(start + ChunkRows, shape.Rows));
                if (first < end)
                {
                    yield return (tap, first - delay, first, end - first);
                }
            }
        }
    }

    /// <summary>For each non-zero input and tap, adds the tap's row to the sum that it reaches, or the reverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddPerSpike(Matrix taps, bool intoSums)
    {
        var vectors = (block.Width + Vector<float>.Count - 1) / Vector<float>.Count;
        var (tapStep, sumStep) = ((nint)block.Inputs * taps.Stride, (nint)shape.Sequences * taps.Stride);
        for (var row = 0; row < shape.Rows; row++)
        {
            active.Gather(inputs.Row(row));
            var reach = Math.Min(block.Kernel, shape.Steps - (row / shape.Sequences));
            for (var i = 0; i < active.Indices.Length; i++)
            {
                var value = new Vector<float>(active.Values[i]);
                float* tap = taps.RowPointer(((block.Kernel - 1) * block.Inputs) + active.Indices[i]);
                float* sum = sums.Matrix.RowPointer(row);
                for (var delay = 0; delay < reach; delay++, tap -= tapStep, sum += sumStep)
                {
                    var source = (Vector<float>*)(intoSums ? tap : sum);
                    var total = (Vector<float>*)(intoSums ? sum : tap);
                    for (var n = 0; n < vectors; n++)
                    {
                        total[n] = Vector.MultiplyAddEstimate(value, source[n], total[n]);
                    }
                }
            }
        }
    }
}
