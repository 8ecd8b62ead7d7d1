using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>How an array is cut into chunks.</summary>
/// <param name="Shape">The array's present lengths.</param>
/// <param name="Largest">The lengths to which it may grow; negative where there is no limit.</param>
/// <param name="Chunk">A chunk's lengths.</param>
/// <param name="ElementBytes">The size of an element.</param>
internal sealed record ChunkGrid(int[] Shape, long[] Largest, int[] Chunk, int ElementBytes)
{
    public int Rank => Shape.Length;

    public int ChunkBytes { get; } = int.CreateSaturating(Limits.Product([.. Chunk, ElementBytes]));

    /// <summary>Chunks are numbered over the largest shape, not the present one, and an unlimited axis is slowest.</summary>
    public long[] PlaceOf(long number)
    {
        var slowest = Math.Max(0, Array.FindIndex(Largest, length => length < 0));
        var place = new long[Rank];
        for (var axis = Rank - 1; axis >= 0; axis--)
        {
            if (axis != slowest)
            {
                Damage.Unless(Largest[axis] >= Shape[axis], "an array is larger than it may grow");
                (number, place[axis]) = Math.DivRem(number, ((Largest[axis] - 1) / Chunk[axis]) + 1);
            }
        }

        place[slowest] = number;
        return place;
    }

    /// <summary>Reads an address and, if the chunk is filtered, the length and mask that fill the rest of the entry.</summary>
    public StoredChunk Entry(Fields entry, long[] place)
    {
        var address = entry.Address();
        return entry.Left == 0
            ? new StoredChunk(place, address, ChunkBytes, 0)
            : new StoredChunk(place, address, entry.Number(entry.Left - 4), entry.Number(4));
    }

    /// <summary>Entries that follow each other in an array index, from the chunk numbered <paramref name="first"/>.</summary>
    public IEnumerable<StoredChunk> Entries(Fields entries, int entryBytes, long first)
    {
        Damage.Unless(entryBytes > 0, "an index of chunks has entries of no size");
        for (var number = first; entries.Left > 0; number++)
        {
            yield return Entry(entries.Part(entryBytes), PlaceOf(number));
        }
    }

    public bool Holds(long[] place) =>
        Enumerable.Range(0, Rank).All(axis => place[axis] >= 0 && place[axis] <= (Shape[axis] - 1) / Chunk[axis]);

    public bool IsAtEdge(long[] place) => Enumerable.Range(0, Rank).Any(axis => (place[axis] + 1) * Chunk[axis] > Shape[axis]);

    /// <summary>Copies the part of a chunk that lies within the array.</summary>
    public void Copy(byte[] chunk, long[] place, byte[] array)
    {
        CopyAxis(0, 0, 0);

        void CopyAxis(int axis, int from, int to)
        {
            var start = (int)place[axis] * Chunk[axis];
            var count = Math.Min(Chunk[axis], Shape[axis] - start);
            (from, to) = (from * Chunk[axis], (to * Shape[axis]) + start);
            if (axis == Rank - 1)
            {
                chunk.AsSpan(from * ElementBytes, count * ElementBytes).CopyTo(array.AsSpan(to * ElementBytes));
                return;
            }

            for (var step = 0; step < count; step++)
            {
                CopyAxis(axis + 1, from + step, to + step);
            }
        }
    }
}
