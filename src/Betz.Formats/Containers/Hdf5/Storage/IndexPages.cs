namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>A long block of an array index is cut into pages, and a bit tells of each whether it was written.</summary>
internal sealed record IndexPages(HdfSpace Space, ChunkGrid Grid, int EntryBytes, int PageBits)
{
    private long PageEntries => 1L << Math.Min(PageBits, 32);

    /// <summary>The pages of a block; 0 if it is short enough to hold its entries itself.</summary>
    public long CountFor(long entries) => entries > PageEntries ? ((entries - 1) / PageEntries) + 1 : 0;

    public IEnumerable<StoredChunk> Chunks(long address, long first, long entries, ReadOnlyMemory<byte> written, long firstBit)
    {
        for (var page = 0L; page < CountFor(entries); page++)
        {
            var (bit, before) = (firstBit + page, page * PageEntries);
            if ((written.Span[(int)(bit / 8)] & (0x80 >> (int)(bit % 8))) == 0)
            {
                continue;
            }

            var at = address + (before * EntryBytes) + (page * HdfSpace.ChecksumBytes);
            var block = Space.Checked(at, Math.Min(PageEntries, entries - before) * EntryBytes, []);
            foreach (var chunk in Grid.Entries(block, EntryBytes, first + before))
            {
                yield return chunk;
            }
        }
    }
}
