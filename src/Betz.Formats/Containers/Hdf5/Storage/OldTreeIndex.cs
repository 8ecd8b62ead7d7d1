using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>The version 1 B-tree of chunks, which MATLAB and h5py write by default.</summary>
internal static class OldTreeIndex
{
    public static IEnumerable<StoredChunk> Chunks(HdfSpace space, ChunkGrid grid, long root)
    {
        var prefixBytes = 8 + (2 * space.AddressBytes);
        var entryBytes = 8 + (8 * (grid.Rank + 1)) + space.AddressBytes;
        var nodes = new Queue<long>([root]);
        while (nodes.TryDequeue(out var node))
        {
            var prefix = space.Signed(node, prefixBytes, "TREE\u0001"u8);
            var isLeaf = prefix.Byte() == 0;
            var entries = space.At(node + prefixBytes, prefix.Short() * entryBytes);
            while (entries.Left > 0)
            {
                var (length, skipped) = (entries.Number(4), entries.Number(4));
                var offsets = entries.Numbers(grid.Rank + 1, 8);
                var child = entries.Address();
                if (isLeaf)
                {
                    yield return new StoredChunk([.. offsets.Zip(grid.Chunk, InChunks)], child, length, skipped);
                }
                else
                {
                    nodes.Enqueue(child);
                }
            }
        }
    }

    private static long InChunks(long offset, int step)
    {
        Damage.Unless(offset % step == 0, "a chunk starts between two others");
        return offset / step;
    }
}
