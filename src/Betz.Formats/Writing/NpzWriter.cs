using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Betz.Formats.Binning;
using Betz.Formats.Containers.NumPy;
using Betz.Formats.Layouts;

namespace Betz.Formats.Writing;

/// <summary>Writes a recording as a compressed NumPy archive.</summary>
internal static class NpzWriter
{
    public static void Write(Stream stream, LoadedRecording loaded)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        var (recording, bins) = (loaded.Recording, loaded.Recording.Bins);
        AddMatrix(archive, "inputs", bins, recording.Channels, recording.Input);
        AddNames(archive, ConvertedLayout.InputNames, recording.ChannelNames);
        if (RecordingExport.InputIds(loaded) is { } ids)
        {
            AddNames(archive, ConvertedLayout.InputIds, ids);
        }

        if (recording.Outputs > 0)
        {
            AddMatrix(archive, "targets", bins, recording.Outputs, recording.Target);
            AddNames(archive, ConvertedLayout.TargetNames, recording.TargetNames);
        }

        if (RecordingExport.IsTimed(loaded))
        {
            using var time = Add(archive, "time", "<f8", $"{bins},");
            time.Write(MemoryMarshal.AsBytes<double>([.. Enumerable.Range(0, bins).Select(recording.TimeOf)]));
        }

        foreach (var (name, value) in RecordingExport.Constants(loaded))
        {
            using var entry = Add(archive, name, "<f8", "");
            entry.Write(BitConverter.GetBytes(value));
        }

        foreach (var (name, at) in RecordingExport.Marks(recording))
        {
            using var entry = Add(archive, name, name == ConvertedLayout.Part ? "|u1" : "|b1", $"{bins},");
            entry.Write([.. Enumerable.Range(0, bins).Select(bin => (byte)at(bin))]);
        }
    }

    private static void AddMatrix(ZipArchive archive, string name, int rows, int columns, Func<int, ReadOnlySpan<float>> row)
    {
        using var entry = Add(archive, name, "<f4", $"{rows}, {columns}");
        for (var at = 0; at < rows; at++)
        {
            entry.Write(MemoryMarshal.AsBytes(row(at)));
        }
    }

    private static void AddNames(ZipArchive archive, string name, IReadOnlyList<string> names)
    {
        var width = names.Max(text => text.Length);
        using var entry = Add(archive, name, $"<U{width}", $"{names.Count},");
        foreach (var text in names)
        {
            var padded = new byte[4 * width];
            Encoding.UTF32.GetBytes(text, padded);
            entry.Write(padded);
        }
    }

    private static BufferedStream Add(ZipArchive archive, string name, string type, string shape)
    {
        // With the ten bytes before it, the header is 128 long: the format asks for a multiple of 64.
        const byte HeaderLength = 118;
        var header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(HeaderLength - 1) + "\n";
        var entry = new BufferedStream(archive.CreateEntry($"{name}.npy").Open(), 1 << 16);
        entry.Write([.. NpyHeader.Magic, 1, 0, HeaderLength, 0, .. Encoding.ASCII.GetBytes(header)]);
        return entry;
    }
}
