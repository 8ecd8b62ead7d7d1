using Betz.Formats.Containers.Csv;
using Betz.Formats.Containers.Hdf5;
using Betz.Formats.Containers.Matlab;
using Betz.Formats.Containers.NumPy;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Storage;

namespace Betz.Formats.Containers;

/// <summary>Opens a file with the reader that its first bytes call for. A new format is one line in <see cref="Read"/>.</summary>
internal static class FileFormats
{
    private const int SignatureBytes = 1024;

    public static DataFile Open(string path)
    {
        var stored = SorterFolder.Open(path, OpenStored) ?? OpenStored(path);
        try
        {
            return Damage.Explain(path, () => KnownLayouts.Present(stored));
        }
        catch
        {
            stored.Dispose();
            throw;
        }
    }

    private static DataFile OpenStored(string path)
    {
        var file = InputFile.OpenFileOrPipe(path);
        Stream stream = file.CanSeek ? file : Damage.Explain(path, () => Buffer(file));
        try
        {
            return Damage.Explain(path, () => Read(path, stream));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static DataFile Read(string path, Stream stream)
    {
        Span<byte> start = stackalloc byte[SignatureBytes];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        return start switch
        {
            [] => throw new InvalidInputException($"'{path}' is empty. Copy or save the recording again."),
            _ when start.StartsWith(NpyHeader.Magic) => NumPyReader.OpenArray(path, stream),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => NumPyReader.OpenArchive(path, stream),
            _ when HdfFile.Recognises(stream) => OpenHdf5(new HdfFile(path, stream)),
            _ when MatReader.Recognises(start) => MatReader.Open(path, stream),
            [_, _, _, _, 0, 0, 0, 0, .. var header] when header.StartsWith("{\"__metadata__\""u8) =>
                throw new InvalidInputException($"'{path}' is a model, not a recording. Name the file with the data here."),
            _ when start.StartsWith("Octave-1-"u8) => throw OctaveText.Refusal(path, "binary"),
            _ when CsvReader.Recognises(start) && !start.StartsWith("MATLAB "u8) => CsvReader.Open(path, stream),
            _ => throw new InvalidInputException(
                $"'{path}' is cut off or not in a format that Betz reads. Save it as MAT, HDF5, NWB, .npz, .npy or CSV."),
        };
    }

    private static DataFile OpenHdf5(HdfFile file) =>
        Mat73Arrays.Recognises(file) ? new(file.Path, "MAT v7.3", new Mat73Arrays(file).List(), file)
        : HdfLayouts.Open(file);

    private static MemoryStream Buffer(FileStream pipe)
    {
        using (pipe)
        {
            var copy = new MemoryStream();
            pipe.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }
}
