using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>The index of an array whose every axis has a limit: one entry for each chunk that there could be.</summary>
internal static class FixedArrayIndex
{
    public static IEnumerable<StoredChunk> Chunks(HdfSpace space, ChunkGrid grid, long address)
    {
        var header = space.Checked(address, 8 + space.LengthBytes + space.AddressBytes, "FAHD"u8).Skip(2);
        var pages = new IndexPages(space, grid, EntryBytes: header.Byte(), PageBits: header.Byte());
        var (entries, blockAt) = (header.Length(), header.Address());
        Damage.Unless(entries is >= 0 and <= uint.MaxValue, "an index of chunks claims an impossible length");
        if (blockAt == HdfSpace.Nowhere)
        {
            return [];
        }

        var pageCount = pages.CountFor(entries);
        var length = 6 + space.AddressBytes + (pageCount == 0 ? entries * pages.EntryBytes : (pageCount + 7) / 8);
        var block = space.Checked(blockAt, length, "FADB"u8).Skip(2 + space.AddressBytes);
        return pageCount == 0
            ? grid.Entries(block, pages.EntryBytes, first: 0)
            : pages.Chunks(blockAt + length + HdfSpace.ChecksumBytes, first: 0, entries, block.Take(block.Left), firstBit: 0);
    }
}
