using System.Buffers.Binary;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>A file's bytes by HDF5 address. An instance serves one walk, which may read the file twice over at most.</summary>
/// <param name="file">The whole file.</param>
/// <param name="origin">Where address 0 lies.</param>
/// <param name="addressBytes">The width of an address.</param>
/// <param name="lengthBytes">The width of a length.</param>
internal sealed class HdfSpace(Stream file, long origin, int addressBytes, int lengthBytes)
{
    public const int ChecksumBytes = 4;

    /// <summary>The address of a part that was never written.</summary>
    public const long Nowhere = -1;

    private readonly long size = file.Length - origin;
    private long spent;

    public int AddressBytes => addressBytes;

    public int LengthBytes => lengthBytes;

    public byte[] Read(long address, long length)
    {
        Damage.Unless(address >= 0 && length >= 0 && length <= size - address, "a part of it lies past the end of the file");
        spent += length + 1;
        Damage.Unless(spent <= 2 * size, "its structure runs in a circle");
        file.Position = origin + address;
        return Limits.ReadBytes(file, length);
    }

    public Fields At(long address, long length) => new(Read(address, length), this);

    /// <summary>A block that starts with a signature, which is passed over.</summary>
    public Fields Signed(long address, long length, ReadOnlySpan<byte> signature) => At(address, length).Expect(signature);

    /// <summary>A block of <paramref name="length"/> bytes and then their checksum.</summary>
    public Fields Checked(long address, long length, ReadOnlySpan<byte> signature)
    {
        var bytes = Read(address, length + ChecksumBytes);
        var content = bytes.AsMemory(..^ChecksumBytes);
        var stated = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^ChecksumBytes));
        Damage.Unless(Checksums.Lookup3(content.Span) == stated, "an index of chunks fails its checksum");
        return new Fields(content, this).Expect(signature);
    }
}
