using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>
/// Reads a chunked dataset whole. PureHDF is not asked: it misplaces the chunks of the newer indexes, and mistakes which
/// filters a chunk has been through.
/// </summary>
internal static class ChunkedArray
{
    private const int RawEdgesFlag = 1;
    private const int FilteredSingleChunkFlag = 2;

    /// <summary>The caller has held the sizes of the array and of its chunks against the limits.</summary>
    public static byte[] Read(HdfSpace space, long address, int[] shape, int[] chunkShape, int elementBytes)
    {
        var header = new ObjectHeader(space, address);
        var (extent, layout) = (header.Take(ObjectHeader.Dataspace), header.Take(ObjectHeader.Layout));
        Damage.Unless(extent is not null && layout is not null && chunkShape.Length == shape.Length, "an array has no layout");
        var grid = new ChunkGrid(shape, LargestShape(extent, shape), chunkShape, elementBytes);
        var filters = new FilterPipeline(header.Take(ObjectHeader.Filters));
        var (chunks, hasRawEdges) = Index(space, grid, layout);
        var array = Filled(header, (int)Limits.Product(shape), elementBytes);
        HashSet<long> placed = [];
        foreach (var chunk in chunks.Where(chunk => chunk.Address != HdfSpace.Nowhere && grid.Holds(chunk.Place)))
        {
            var key = chunk.Place.Zip(shape).Aggregate(0L, (sum, axis) => (sum * axis.Second) + axis.First);
            Damage.Unless(placed.Add(key), "two chunks claim one place");
            var stored = space.Read(chunk.Address, chunk.Length);
            var isRaw = hasRawEdges && grid.IsAtEdge(chunk.Place);
            var plain = isRaw ? stored : filters.Undo(stored, chunk.SkippedFilters, grid.ChunkBytes);
            Damage.Unless(plain.Length == grid.ChunkBytes, "a chunk's size does not match its shape");
            grid.Copy(plain, chunk.Place, array);
        }

        return array;
    }

    private static long[] LargestShape(Fields extent, int[] shape)
    {
        var (version, flags) = (extent.Byte(), extent.Skip(1).Byte());
        extent.Skip(version == 1 ? 5 : 1);
        long[] present = [.. shape.Select(_ => extent.Length())];
        return (flags & 1) == 0 ? present : [.. shape.Select(_ => extent.Length())];
    }

    private static (IEnumerable<StoredChunk> Chunks, bool HasRawEdges) Index(HdfSpace space, ChunkGrid grid, Fields layout)
    {
        var version = layout.Byte();
        if (version < 4)
        {
            var root = layout.Skip(version == 3 ? 2 : 7).Address();
            return (root == HdfSpace.Nowhere ? [] : OldTreeIndex.Chunks(space, grid, root), false);
        }

        var flags = layout.Skip(1).Byte();
        var (axes, width) = (layout.Byte(), layout.Byte());
        var kind = layout.Skip(axes * width).Byte();
        var isFiltered = kind == 1 && (flags & FilteredSingleChunkFlag) != 0;
        var (length, skipped) = isFiltered ? (layout.Length(), layout.Number(4)) : (grid.ChunkBytes, 0);

        // An index's parameters stand before its address, and again in its own header.
        var address = layout.Skip(kind switch { 3 => 1, 4 => 5, 5 => 6, _ => 0 }).Address();
        var chunks = kind switch
        {
            _ when address == HdfSpace.Nowhere => [],
            1 => [new StoredChunk(new long[grid.Rank], address, length, skipped)],
            2 => Unindexed(space, grid, address),
            3 => FixedArrayIndex.Chunks(space, grid, address),
            4 => new ExtensibleArrayIndex(space, grid, address).Chunks(),
            5 => NewTreeIndex.Chunks(space, grid, address),
            _ => throw new InvalidDataException($"it has a chunk index of type {kind}, which Betz does not read"),
        };
        return (chunks, (flags & RawEdgesFlag) != 0);
    }

    /// <summary>Unfiltered chunks that were all allocated at once lie in a row.</summary>
    private static IEnumerable<StoredChunk> Unindexed(HdfSpace space, ChunkGrid grid, long address)
    {
        for (var number = 0L; grid.PlaceOf(number) is var place && place[0] * grid.Chunk[0] < grid.Shape[0]; number++)
        {
            Limits.Check(number, Limits.Chunks, "chunks in one variable");
            var at = address + (number * grid.ChunkBytes);

            // A spare chunk is never read, so nothing else would notice that the row has left the file.
            space.Read(at, 0);
            yield return new StoredChunk(place, at, grid.ChunkBytes, 0);
        }
    }

    /// <summary>What chunks that were never written hold.</summary>
    private static byte[] Filled(ObjectHeader header, int count, int elementBytes)
    {
        var array = new byte[count * elementBytes];
        var message = header.Take(ObjectHeader.Fill) is { } fill ? DefinedFill(fill) : header.Take(ObjectHeader.OldFill);
        if (message is { Left: > 4 } && message.Number(4) == elementBytes)
        {
            var value = message.Take(elementBytes).Span;
            for (var at = 0; at < array.Length; at += elementBytes)
            {
                value.CopyTo(array.AsSpan(at));
            }
        }

        return array;
    }

    private static Fields? DefinedFill(Fields fill)
    {
        var isDefined = fill.Byte() < 3 ? fill.Skip(2).Byte() != 0 : (fill.Byte() & 32) != 0;
        return isDefined ? fill : null;
    }
}
