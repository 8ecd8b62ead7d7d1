namespace Betz.Numerics;

/// <summary>The sum of v vᵀ over a stream of vectors, in double precision: all that a least-squares fit needs.</summary>
internal sealed class GramMatrix
{
    /// <summary>At this size the sums and their factor take 1 GB.</summary>
    public const int MostColumns = 11_000;

    private readonly Strips sums;
    private readonly VectorBatch pending;

    public GramMatrix(int size, int threads = 1)
    {
        RequireRoom(size);
        sums = Strips.LowerTriangle(size);
        pending = new VectorBatch(size, panel => panel.AddSquareTo(sums, 1, .., .., threads));
    }

    public int Size => sums.Rows;

    public long Count { get; private set; }

    public static void RequireRoom(int columns)
    {
        if (columns > MostColumns)
        {
            throw new InvalidInputException(
                $"A closed-form fit of {columns} columns is too large (the most is {MostColumns}). Use fewer channels or taps.");
        }
    }

    /// <summary>Adds the vector made of two pieces, one after the other.</summary>
    public void Add(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        pending.Add(first, second);
        Count++;
    }

    /// <summary>The lower triangle.</summary>
    public Strips Triangle()
    {
        pending.Flush();
        return sums;
    }

    /// <summary>The symmetric matrix, row after row.</summary>
    public double[] Sums()
    {
        var (triangle, square) = (Triangle(), new double[Size * Size]);
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                square[(i * Size) + j] = square[(j * Size) + i] = triangle[i, j];
            }
        }

        return square;
    }
}
