using System.Buffers.Binary;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>The layout of a version 1 B-tree of chunks. PureHDF reserves the size that a key claims before it reads.</summary>
/// <param name="Rank">The array's number of axes.</param>
/// <param name="AddressBytes">The width of the file's addresses.</param>
internal sealed record ChunkIndex(int Rank, int AddressBytes)
{
    /// <summary>Checks the node whose signature was just read, and leaves the stream where it was.</summary>
    public void CheckNode(Stream stream)
    {
        var start = stream.Position;
        Span<byte> word = stackalloc byte[4];
        stream.ReadExactly(word);

        // Type 1 indexes chunks, and level 0 points at them. Two siblings' addresses precede the keys.
        var entries = word is [1, 0, ..] ? BinaryPrimitives.ReadUInt16LittleEndian(word[2..]) : 0;
        for (var entry = 0; entry < entries; entry++)
        {
            stream.Position = start + 4 + (2 * AddressBytes) + (entry * (8 + (8 * (Rank + 1)) + AddressBytes));
            stream.ReadExactly(word);
            Damage.Unless(BinaryPrimitives.ReadUInt32LittleEndian(word) <= stream.Length, "a chunk claims an impossible length");
        }

        stream.Position = start;
    }
}
