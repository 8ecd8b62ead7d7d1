using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.NumPy;

/// <summary>Reads a .npy array, or a .npz archive of them. Pickled objects are named and never opened.</summary>
internal static class NumPyReader
{
    /// <summary>A bare array has no name. It gets the same one in every file, so that a model's selection carries over.</summary>
    private const string BareName = "array";

    public static DataFile OpenArray(string path, Stream stream)
    {
        var variable = Describe(path, BareName, NpyHeader.Read(stream), stream.Length, () =>
        {
            stream.Position = 0;
            return Limits.ReadBytes(stream, stream.Length);
        });
        return new DataFile(path, "NumPy array", [variable], stream);
    }

    public static DataFile OpenArchive(string path, Stream stream)
    {
        var archive = new ZipArchive(stream, ZipArchiveMode.Read);
        var arrays = archive.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)).ToList();
        if (arrays.Count == 0)
        {
            throw new InvalidInputException(
                $"'{path}' is a zip archive with no NumPy arrays. Unpack it or, if it is a spreadsheet, save it as CSV.");
        }

        return new DataFile(path, "NumPy archive", arrays.Select(entry => DescribeEntry(path, entry, stream.Length)), archive);
    }

    private static Variable DescribeEntry(string path, ZipArchiveEntry entry, long fileLength)
    {
        Damage.Unless(
            entry.CompressedLength >= 0 && entry.CompressedLength <= fileLength
                && entry.Length >= 0 && entry.Length <= entry.CompressedLength * Limits.DeflateRatio,
            "an array claims more bytes than the archive can hold");
        using var start = entry.Open();
        return Describe(path, entry.FullName[..^".npy".Length], NpyHeader.Read(start), entry.Length, () =>
        {
            using var content = entry.Open();
            var bytes = Limits.ReadBytes(content, entry.Length);
            Damage.Unless(Crc32.HashToUInt32(bytes) == entry.Crc32, $"the checksum of '{entry.FullName}' is wrong");
            return bytes;
        });
    }

    private static Variable Describe(string path, string name, NpyHeader header, long length, Func<byte[]> readWithHeader)
    {
        if (header is { TextWidth: { } characters, Shape: [var texts] })
        {
            Damage.Unless(texts <= (length - header.Length) / 4 / characters, $"'{name}' has fewer values than its shape needs");
            return new TextVariable(name, header.TypeName, header.Shape, Damage.ExplainLater(path, () =>
            {
                var bytes = readWithHeader();
                return string.Join('\n', Enumerable.Range(0, texts).Select(at => Encoding.UTF32
                    .GetString(bytes, header.Length + (4 * characters * at), 4 * characters).TrimEnd('\0').Replace('\n', ' ')));
            }));
        }

        if (header.Element is not var (kind, width))
        {
            return new UnsupportedVariable(name, header.TypeName, header.Shape);
        }

        var count = Limits.Product(header.Shape);
        Damage.Unless(count <= (length - header.Length) / width, $"'{name}' has fewer values than its shape needs");
        return new NumericVariable(name, header.TypeName, header.Shape, Damage.ExplainLater<NumericArray>(path, () =>
        {
            var bytes = new ArraySegment<byte>(readWithHeader(), header.Length, (int)count * width);
            var numbers = new PackedNumbers(bytes, kind, width, bigEndian: header.Descriptor[0] == '>');
            return new DenseArray(numbers, header.Shape, header.FortranOrder);
        }));
    }
}
