using System.Buffers.Binary;
using System.IO.Compression;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>The filters that a dataset's chunks went through, in the order of writing.</summary>
internal sealed class FilterPipeline
{
    private const int Deflate = 1;
    private const int Shuffle = 2;
    private const int Fletcher = 3;
    private const int ScaleOffset = 6;
    private const int Lzf = 32000;

    /// <summary>What an earlier filter may have added to a chunk, beside an eighth of its size.</summary>
    private const int SpareBytes = 128;

    private readonly List<(int Id, long[] Parameters)> filters = [];

    public FilterPipeline(Fields? message)
    {
        if (message is null)
        {
            return;
        }

        var (isPadded, count) = (message.Byte() == 1, message.Byte());
        Limits.Check(count, 32, "filters for one variable");
        message.Skip(isPadded ? 6 : 0);
        while (filters.Count < count)
        {
            var id = message.Short();
            var nameBytes = isPadded || id >= 256 ? message.Short() : 0;
            var parameters = message.Skip(2).Short();
            filters.Add((id, message.Skip(nameBytes).Numbers(parameters, 4)));
            message.Skip(isPadded ? parameters % 2 * 4 : 0);
        }
    }

    /// <summary>The name of a filter that cannot be undone; null for one that can.</summary>
    public static string? NameIfUnread(int id) => id switch
    {
        Deflate or Shuffle or Fletcher or ScaleOffset or Lzf => null,
        4 => "szip",
        5 => "n-bit",
        305 => "LZO",
        307 => "bzip2",
        32001 or 32026 => "Blosc",
        32004 => "LZ4",
        32008 => "Bitshuffle",
        32013 => "ZFP",
        32015 => "Zstandard",
        _ => $"filter {id}",
    };

    public byte[] Undo(byte[] bytes, long skipped, int chunkBytes)
    {
        var most = (int)Math.Min(Array.MaxLength, chunkBytes + (chunkBytes / 8L) + SpareBytes);
        for (var step = filters.Count - 1; step >= 0; step--)
        {
            var (id, parameters) = filters[step];
            bytes = id switch
            {
                _ when ((skipped >> step) & 1) != 0 => bytes,
                Deflate => Inflate(bytes, most),
                Shuffle => Unshuffle(bytes, parameters.FirstOrDefault()),
                Fletcher => Verify(bytes),
                ScaleOffset => ScaleOffsetFilter.Expand(bytes, parameters, chunkBytes),
                Lzf => LzfFilter.Expand(bytes, most),
                _ => throw new InvalidDataException($"an array is compressed with {NameIfUnread(id)}"),
            };
        }

        return bytes;
    }

    private static byte[] Inflate(byte[] packed, int most)
    {
        using var stream = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        var plain = GC.AllocateUninitializedArray<byte>(most);
        try
        {
            return plain[..stream.ReadAtLeast(plain, most, throwOnEndOfStream: false)];
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("a gzip chunk cannot be expanded", error);
        }
    }

    /// <summary>Bytes that make no whole element stay at the end.</summary>
    private static byte[] Unshuffle(byte[] shuffled, long width)
    {
        Damage.Unless(width > 0, "a chunk is shuffled in elements of no size");
        var (plain, count) = (shuffled.ToArray(), shuffled.Length / width);
        for (var digit = 0; digit < width && count > 0; digit++)
        {
            for (var element = 0; element < count; element++)
            {
                plain[(element * width) + digit] = shuffled[(digit * count) + element];
            }
        }

        return plain;
    }

    private static byte[] Verify(byte[] bytes)
    {
        Damage.Unless(bytes.Length >= HdfSpace.ChecksumBytes, "a chunk has lost its checksum");
        var content = bytes[..^HdfSpace.ChecksumBytes];
        var stated = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(content.Length));
        var sum = Checksums.Fletcher32(content);

        // Before version 1.6.3, the library swapped the bytes of each half.
        var swapped = ((sum & 0x00FF00FF) << 8) | ((sum >> 8) & 0x00FF00FF);
        Damage.Unless(stated == sum || stated == swapped, "a chunk fails its checksum");
        return content;
    }
}
