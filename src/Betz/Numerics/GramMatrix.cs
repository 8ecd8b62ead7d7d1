using System.Numerics.Tensors;

namespace Betz.Numerics;

/// <summary>The sum of v vᵀ over a stream of vectors, in double precision: all that a least-squares fit needs.</summary>
internal sealed class GramMatrix
{
    /// <summary>At this size the sums and their factor take 2 GB.</summary>
    public const int MostColumns = 11_000;

    private const int Block = 128;

    // One row per column of the data, so that each sum is a dot product of two contiguous rows.
    private readonly double[] pending;
    private readonly double[] sums;
    private int filled;

    public GramMatrix(int size)
    {
        if (size > MostColumns)
        {
            throw new InvalidInputException(
                $"A closed-form fit of {size} columns is too large (the most is {MostColumns}). Use fewer channels or taps.");
        }

        (Size, pending, sums) = (size, new double[size * Block], new double[size * size]);
    }

    public int Size { get; }

    public long Count { get; private set; }

    /// <summary>Adds the vector made of two pieces, one after the other.</summary>
    public void Add(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        for (var i = 0; i < Size; i++)
        {
            pending[(i * Block) + filled] = i < first.Length ? first[i] : second[i - first.Length];
        }

        Count++;
        if (++filled == Block)
        {
            Flush();
        }
    }

    /// <summary>The symmetric matrix, row after row.</summary>
    public double[] Sums()
    {
        Flush();
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < i; j++)
            {
                sums[(j * Size) + i] = sums[(i * Size) + j];
            }
        }

        return sums;
    }

    private void Flush()
    {
        for (var i = 0; i < Size && filled > 0; i++)
        {
            var row = pending.AsSpan(i * Block, filled);
            for (var j = 0; j <= i; j++)
            {
                sums[(i * Size) + j] += TensorPrimitives.Dot<double>(row, pending.AsSpan(j * Block, filled));
            }
        }

        filled = 0;
    }
}
