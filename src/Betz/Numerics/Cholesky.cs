namespace Betz.Numerics;

/// <summary>The blocked Cholesky factorisation. Its result does not depend on the number of threads.</summary>
internal static class Cholesky
{
    private const int Size = Tile.Size, PanelStrips = Panel.BestColumns / Size;

    /// <summary>Replaces the lower triangle of a Gram matrix A with L, where L Lᵀ = A + penalty · I.</summary>
    public static void Factor(Strips triangle, double penalty, int threads)
    {
        for (var first = 0; first < triangle.Count; first += PanelStrips)
        {
            var (start, end) = (first, Math.Min(first + PanelStrips, triangle.Count));
            for (var strip = start; strip < end; strip++)
            {
                FinishTiles(triangle, strip, start, strip);
                SubtractEarlierTiles(triangle, strip, start, strip);
                FactorTile(triangle.TileAt(strip, strip), penalty);
            }

            SideBySide.For(triangle.Count - end, threads, below => FinishTiles(triangle, end + below, start, end));
            new Panel(triangle, start * Size, (end - start) * Size).AddSquareTo(triangle, -1, end.., end.., threads);
        }
    }

    private static void FinishTiles(Strips triangle, int strip, int start, int end)
    {
        for (var other = start; other < end; other++)
        {
            SubtractEarlierTiles(triangle, strip, start, other);
            Tile.Divide(triangle.TileAt(strip, other), triangle.TileAt(other, other));
        }
    }

    // The columns before the panel's start have been subtracted already.
    private static void SubtractEarlierTiles(Strips triangle, int strip, int start, int other)
    {
        var earlier = new Panel(triangle, start * Size, (other - start) * Size);
        Tile.AddProduct(earlier.Part(strip), earlier.Part(other), -1, triangle.TileAt(strip, other));
    }

    private static void FactorTile(Span<double> tile, double penalty)
    {
        for (var column = 0; column < Size; column++)
        {
            var values = tile.Slice(column * Size, Size);
            for (var k = 0; k < column; k++)
            {
                var earlier = tile.Slice(k * Size, Size);
                for (var row = column; row < Size; row++)
                {
                    values[row] -= earlier[row] * earlier[column];
                }
            }

            // Rounding may push a pivot below the penalty, which is its true lower bound.
            values[column] = Math.Sqrt(Math.Max(values[column], 0) + penalty);
            for (var row = column + 1; row < Size; row++)
            {
                values[row] /= values[column];
            }
        }
    }
}
