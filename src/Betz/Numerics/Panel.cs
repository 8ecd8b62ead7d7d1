namespace Betz.Numerics;

/// <summary>Neighbouring columns of <see cref="Strips"/>, as a factor of the product P Pᵀ.</summary>
internal readonly record struct Panel(Strips Source, int FirstColumn, int Columns)
{
    /// <summary>Enough work for each visit to a tile to hide its way from main memory.</summary>
    public const int BestColumns = 8 * Tile.Size;

    /// <summary>So many strips of a panel stay in the second-level cache while the others pass by.</summary>
    private const int BandStrips = 6;

    /// <summary>
    /// Adds scale · P Pᵀ to the tiles of a lower triangle where some strips meet the columns of others. One thread forms all
    /// of a tile's sums, so the result does not depend on the number of threads.
    /// </summary>
    public void AddSquareTo(Strips triangle, double scale, Range strips, Range others, int threads)
    {
        var (first, count) = strips.GetOffsetAndLength(triangle.Count);
        var (firstOther, otherCount) = others.GetOffsetAndLength(triangle.Count);
        var panel = this;

        // The lowest bands are the longest. They go first, so that the threads end together.
        SideBySide.For((count + BandStrips - 1) / BandStrips, threads, band =>
        {
            var end = first + count - (band * BandStrips);
            var start = Math.Max(first, end - BandStrips);
            for (var other = firstOther; other < firstOther + otherCount; other++)
            {
                for (var strip = Math.Max(start, other); strip < end; strip++)
                {
                    Tile.AddProduct(panel.Part(strip), panel.Part(other), scale, triangle.TileAt(strip, other));
                }
            }
        });
    }

    public ReadOnlySpan<double> Part(int strip) => Source.Columns(strip, FirstColumn, Columns);
}
