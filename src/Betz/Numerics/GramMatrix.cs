using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Betz.Numerics;

/// <summary>The sum of v vᵀ over a stream of vectors, in double precision: all that a least-squares fit needs.</summary>
internal sealed class GramMatrix
{
    /// <summary>At this size the sums and their factor take 2 GB.</summary>
    public const int MostColumns = 11_000;

    /// <summary>Whole vectors of any width, but no power of two, at which the rows would share cache sets.</summary>
    private const int Block = 200;

    /// <summary>Sums are formed four rows by two at a time, so that each value loaded serves several.</summary>
    private const int TileRows = 4, TileColumns = 2;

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

        (Size, pending, sums) = (size, new double[(size + TileRows) * Block], new double[size * size]);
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
        for (var i = 0; i < Size && filled > 0; i += TileRows)
        {
            for (var j = 0; j < i + TileRows; j += TileColumns)
            {
                AddTile(i, j);
            }
        }

        Array.Clear(pending);
        filled = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTile(int i, int j)
    {
        ReadOnlySpan<Vector<double>> a = Row(i), b = Row(i + 1), c = Row(i + 2), d = Row(i + 3), x = Row(j), y = Row(j + 1);
        Vector<double> ax = default, bx = default, cx = default, dx = default;
        Vector<double> ay = default, by = default, cy = default, dy = default;
        for (var k = 0; k < Block / Vector<double>.Count; k++)
        {
            ax = Vector.MultiplyAddEstimate(a[k], x[k], ax);
            ay = Vector.MultiplyAddEstimate(a[k], y[k], ay);
            bx = Vector.MultiplyAddEstimate(b[k], x[k], bx);
            by = Vector.MultiplyAddEstimate(b[k], y[k], by);
            cx = Vector.MultiplyAddEstimate(c[k], x[k], cx);
            cy = Vector.MultiplyAddEstimate(c[k], y[k], cy);
            dx = Vector.MultiplyAddEstimate(d[k], x[k], dx);
            dy = Vector.MultiplyAddEstimate(d[k], y[k], dy);
        }

        AddPair(i, j, ax, ay);
        AddPair(i + 1, j, bx, by);
        AddPair(i + 2, j, cx, cy);
        AddPair(i + 3, j, dx, dy);
    }

    // Only the lower triangle is kept.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPair(int i, int j, Vector<double> first, Vector<double> second)
    {
        if (i < Size && j <= i)
        {
            sums[(i * Size) + j] += Vector.Sum(first);
        }

        if (i < Size && j < i)
        {
            sums[(i * Size) + j + 1] += Vector.Sum(second);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector<double>> Row(int i) =>
        MemoryMarshal.Cast<double, Vector<double>>(pending.AsSpan(i * Block, Block));
}
