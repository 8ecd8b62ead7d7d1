using System.IO.Compression;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Matlab;

/// <summary>Reads MAT files of level 5, which MATLAB writes for -v6 and -v7. Listing inflates only each array's start.</summary>
internal sealed class MatReader(Stream stream, bool bigEndian)
{
    private const int FileHeaderBytes = 128;

    /// <summary>Room for the largest array header within <see cref="Limits"/>.</summary>
    private const int ArrayHeaderBytes = 2048;

    public static bool Recognises(ReadOnlySpan<byte> start) => start.Length >= FileHeaderBytes
        && start[124..FileHeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static DataFile Open(string path, Stream stream)
    {
        stream.Position = FileHeaderBytes - 1;
        var reader = new MatReader(stream, bigEndian: stream.ReadByte() == 'I');
        return new DataFile(path, "MAT v5/v7", reader.List(new MatArrays(path)), stream);
    }

    private IEnumerable<Variable> List(MatArrays arrays)
    {
        for (long position = FileHeaderBytes; position < stream.Length;)
        {
            stream.Position = position;
            var (type, length) = ReadTag(stream);
            Damage.Unless(type is MatType.Matrix or MatType.Compressed, "it holds something that is not a variable");
            Damage.Unless(length <= stream.Length - stream.Position, "a variable runs past the end of the file");
            var stored = new StoredArray(stream.Position, length, type == MatType.Compressed);
            position = stored.Start + length;

            // The array with no name is MATLAB's own store for objects.
            if (MatHeader.Read(Read(stored, ArrayHeaderBytes)) is { Name.Length: > 0 } header)
            {
                yield return arrays.Describe(header.Name, header, () => ReadBody(stored));
            }
        }
    }

    private MatElements ReadBody(StoredArray stored)
    {
        var elements = Read(stored, long.MaxValue);
        MatHeader.Read(elements);
        return elements;
    }

    private MatElements Read(StoredArray stored, long atMost)
    {
        stream.Position = stored.Start;
        if (!stored.Compressed)
        {
            return Take(stream, Math.Min(stored.Length, atMost));
        }

        using var inflated = new ZLibStream(stream, CompressionMode.Decompress, leaveOpen: true);
        var (type, length) = ReadTag(inflated);
        Damage.Unless(type == MatType.Matrix, "a compressed part holds no variable");
        Damage.Unless(length <= stored.Length * Limits.DeflateRatio, "a variable claims more bytes than the file can hold");
        var elements = Take(inflated, Math.Min(length, atMost));

        // Reading on to the end is what has the checksum verified.
        Damage.Unless(
            length > atMost || inflated.ReadAtLeast(stackalloc byte[8], 8, throwOnEndOfStream: false) < 8,
            "a compressed variable is longer than it says");
        return elements;
    }

    private MatElements Take(Stream source, long length) => new(Limits.ReadBytes(source, length), bigEndian);

    private (MatType Type, long Length) ReadTag(Stream source)
    {
        Span<byte> tag = stackalloc byte[MatElements.TagBytes];
        source.ReadExactly(tag);
        return ((MatType)MatElements.ReadWord(tag, bigEndian), MatElements.ReadWord(tag[4..], bigEndian));
    }

    private readonly record struct StoredArray(long Start, long Length, bool Compressed);
}
