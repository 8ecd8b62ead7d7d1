namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>An entry of a chunk index.</summary>
/// <param name="Place">Its position along each axis, counted in chunks.</param>
/// <param name="Address">Where its bytes are.</param>
/// <param name="Length">How many there are.</param>
/// <param name="SkippedFilters">A bit for each filter that was not applied, as when a chunk would not shrink.</param>
internal readonly record struct StoredChunk(long[] Place, long Address, long Length, long SkippedFilters);
