using System.Numerics;

namespace Betz.Numerics;

/// <summary>Neighbouring rows of a matrix.</summary>
internal readonly record struct RowBlock(Matrix Matrix, int First, int Count)
{
    public RowBlock(Matrix matrix)
        : this(matrix, 0, matrix.Rows)
    {
    }

    /// <summary>The rows with their padding.</summary>
    public Span<float> Values => Matrix.Values.Slice(First * Matrix.Stride, Count * Matrix.Stride);

    public Span<Vector<float>> Vectors => Values.Vectors();

    public Span<float> Row(int row) => Matrix.Row(First + row);

    public Span<float> PaddedRow(int row) => Matrix.PaddedRow(First + row);

    public RowBlock Slice(int first, int count) => new(Matrix, First + first, count);
}
