using System.Numerics;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>
/// The index of an array with one unlimited axis. Its root holds the first entries; the others are in tiers of blocks,
/// and from tier to tier the blocks' length and their number double in turn.
/// </summary>
internal sealed class ExtensibleArrayIndex
{
    private readonly HdfSpace space;
    private readonly IndexPages pages;
    private readonly int numberBits;
    private readonly int rootEntries;
    private readonly int shortestBlock;
    private readonly int fewestBlocks;
    private readonly long rootAt;

    public ExtensibleArrayIndex(HdfSpace space, ChunkGrid grid, long address)
    {
        this.space = space;
        var header = space.Checked(address, 12 + (6 * space.LengthBytes) + space.AddressBytes, "EAHD"u8).Skip(2);
        var entryBytes = header.Byte();
        (numberBits, rootEntries, shortestBlock, fewestBlocks) = (header.Byte(), header.Byte(), header.Byte(), header.Byte());
        pages = new IndexPages(space, grid, entryBytes, PageBits: header.Byte());
        rootAt = header.Skip(6 * space.LengthBytes).Address();
        var isSound = numberBits <= 48 && BitOperations.IsPow2(shortestBlock) && BitOperations.IsPow2(fewestBlocks);
        Damage.Unless(isSound, "an index of chunks has an impossible shape");
    }

    private int RootPrefixBytes => 6 + space.AddressBytes;

    private int BlockPrefixBytes => RootPrefixBytes + ((numberBits + 7) / 8);

    public IEnumerable<StoredChunk> Chunks() => rootAt == HdfSpace.Nowhere ? [] : Blocks().SelectMany(block => block);

    private IEnumerable<IEnumerable<StoredChunk>> Blocks()
    {
        var tiers = 1 + numberBits - int.Log2(shortestBlock);
        var tiersInRoot = 2 * int.Log2(fewestBlocks);
        var addresses = (2 * (fewestBlocks - 1)) + tiers - tiersInRoot;
        var length = RootPrefixBytes + (rootEntries * pages.EntryBytes) + (addresses * space.AddressBytes);
        var root = space.Checked(rootAt, length, "EAIB"u8).Skip(RootPrefixBytes - 4);
        yield return pages.Grid.Entries(root.Part(rootEntries * pages.EntryBytes), pages.EntryBytes, first: 0);

        long first = rootEntries;
        for (var tier = 0; tier < tiers; tier++)
        {
            var (blocks, entries) = (1L << (tier / 2), (long)shortestBlock << ((tier + 1) / 2));
            var isInRoot = tier < tiersInRoot;
            Damage.Unless(!isInRoot || pages.CountFor(entries) == 0, "an index of chunks has an impossible shape");
            var bitmapBytes = blocks * ((pages.CountFor(entries) + 7) / 8);
            if ((isInRoot ? root : Tier(root.Address(), bitmapBytes + (blocks * space.AddressBytes))) is { } list)
            {
                var written = list.Take(bitmapBytes);
                for (var block = 0L; block < blocks; block++)
                {
                    yield return Block(list.Address(), first + (block * entries), entries, written, block);
                }
            }

            first += blocks * entries;
        }
    }

    private Fields? Tier(long address, long contentBytes) => address == HdfSpace.Nowhere
        ? null
        : space.Checked(address, BlockPrefixBytes + contentBytes, "EASB"u8).Skip(BlockPrefixBytes - 4);

    private IEnumerable<StoredChunk> Block(long address, long first, long entries, ReadOnlyMemory<byte> written, long number)
    {
        if (address == HdfSpace.Nowhere)
        {
            return [];
        }

        if (pages.CountFor(entries) is > 0 and var count)
        {
            return pages.Chunks(address + BlockPrefixBytes + HdfSpace.ChecksumBytes, first, entries, written, number * count);
        }

        var block = space.Checked(address, BlockPrefixBytes + (entries * pages.EntryBytes), "EADB"u8);
        return pages.Grid.Entries(block.Skip(BlockPrefixBytes - 4), pages.EntryBytes, first);
    }
}
