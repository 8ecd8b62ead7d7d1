using System.Numerics;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>The version 2 B-tree of chunks, for arrays with several unlimited axes.</summary>
internal static class NewTreeIndex
{
    private const int PrefixBytes = 6;

    public static IEnumerable<StoredChunk> Chunks(HdfSpace space, ChunkGrid grid, long address)
    {
        var header = space.Checked(address, 18 + space.AddressBytes + space.LengthBytes, "BTHD"u8).Skip(2);
        var (nodeBytes, recordBytes, depth) = (header.Number(4), header.Short(), header.Short());
        Damage.Unless(recordBytes > 0 && depth <= Limits.Nesting, "an index of chunks has an impossible shape");
        var (countBytes, totalBytes) = CountWidths(nodeBytes, recordBytes, depth, space.AddressBytes);
        var nodes = new Queue<(long Address, long Records, int Depth)>([(header.Skip(2).Address(), header.Short(), depth)]);
        while (nodes.TryDequeue(out var node) && node.Address != HdfSpace.Nowhere)
        {
            var pointerBytes = node.Depth == 0 ? 0 : space.AddressBytes + countBytes + totalBytes[node.Depth - 1];
            var length = PrefixBytes + (node.Records * recordBytes) + ((node.Records + 1) * pointerBytes);
            var block = space.Checked(node.Address, length, node.Depth == 0 ? "BTLF"u8 : "BTIN"u8).Skip(2);
            for (var record = 0; record < node.Records; record++)
            {
                var entry = block.Part(recordBytes - (8 * grid.Rank));
                yield return grid.Entry(entry, block.Numbers(grid.Rank, 8));
            }

            while (block.Left > 0)
            {
                var pointer = block.Part(pointerBytes);
                nodes.Enqueue((pointer.Address(), pointer.Number(countBytes), node.Depth - 1));
            }
        }
    }

    /// <summary>A pointer counts its child's records and all below it, in just as many bytes as full nodes would need.</summary>
    private static (int Count, int[] TotalByDepth) CountWidths(long nodeBytes, int recordBytes, int depth, int addressBytes)
    {
        var room = nodeBytes - PrefixBytes - HdfSpace.ChecksumBytes;
        var total = room / recordBytes;
        var (countBytes, totalBytes) = (WidthOf(total), new int[depth + 1]);
        for (var level = 1; level <= depth; level++)
        {
            var pointerBytes = addressBytes + countBytes + totalBytes[level - 1];
            var records = (room - pointerBytes) / (recordBytes + pointerBytes);
            total = ((records + 1) * total) + records;
            totalBytes[level] = WidthOf(total);
        }

        return (countBytes, totalBytes);

        static int WidthOf(long most) => (BitOperations.Log2((ulong)most) / 8) + 1;
    }
}
