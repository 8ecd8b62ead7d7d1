namespace Betz.Numerics;

/// <summary>Gathers vectors as the columns of a <see cref="Panel"/>, and hands on each full one.</summary>
internal sealed class VectorBatch(int size, Action<Panel> use)
{
    private readonly Strips columns = Strips.Rectangle(size, Panel.BestColumns);
    private readonly float[] padded = new float[Strips.CountFor(size) * Tile.Size];
    private int filled;

    /// <summary>Adds the vector made of two pieces, one after the other.</summary>
    public void Add(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(first.Length + second.Length, size);
        first.CopyTo(padded);
        second.CopyTo(padded.AsSpan(first.Length));
        for (var strip = 0; strip < columns.Count; strip++)
        {
            var column = columns.Columns(strip, filled, 1);
            for (var row = 0; row < Tile.Size; row++)
            {
                column[row] = padded[(strip * Tile.Size) + row];
            }
        }

        if (++filled == Panel.BestColumns)
        {
            Flush();
        }
    }

    /// <summary>Hands on the vectors that are still waiting.</summary>
    public void Flush()
    {
        if (filled > 0)
        {
            use(new Panel(columns, 0, filled));
            filled = 0;
        }
    }
}
