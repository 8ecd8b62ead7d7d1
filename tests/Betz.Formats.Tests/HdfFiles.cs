using PureHDF;
using PureHDF.Filters;

namespace Betz.Formats.Tests;

/// <summary>Small files in the layouts of NWB and of MATLAB v7.3.</summary>
internal static class HdfFiles
{
    public static double[] Ticks(double start, double step, int count) =>
        [.. Enumerable.Range(0, count).Select(i => start + (i * step))];

    public static byte[] Bytes(H5File file)
    {
        using var stream = new MemoryStream();
        file.Write(stream);
        return stream.ToArray();
    }

    /// <summary>
    /// Three units, the second empty, and whatever <paramref name="add"/> puts in the file and its table of units.
    /// </summary>
    public static byte[] Nwb(double[] first, double[] third, Action<H5File, H5Group>? add = null)
    {
        var units = new H5Group
        {
            ["spike_times"] = first.Concat(third).ToArray(),
            ["spike_times_index"] = new[] { (ushort)first.Length, (ushort)first.Length, (ushort)(first.Length + third.Length) },
            ["location"] = "M1 S1 M1".Split(' '),
        };
        var file = new H5File { ["units"] = units, Attributes = new() { ["nwb_version"] = "2.2.5" } };
        add?.Invoke(file, units);
        return Bytes(file);
    }

    public static H5Group Series(double[] values, double[] times, double conversion = 1, double offset = 0) => new()
    {
        ["data"] =
            new H5Dataset(values, chunks: [(uint)Math.Min(values.Length, 64)], datasetCreation: new(Filters: [DeflateFilter.Id]))
            {
                Attributes = new() { ["conversion"] = conversion, ["offset"] = offset },
            },
        ["timestamps"] = times,
    };

    /// <summary>Two channels of two slots, from 10 s on at 250 Hz. The goal moves every 25 samples.</summary>
    public static byte[] Indy(Func<double, double> position, int samples = 100)
    {
        var t = Ticks(10, 0.004, samples);
        var empty =
            new H5Dataset(new ulong[2]) { Attributes = new() { ["MATLAB_class"] = "double", ["MATLAB_empty"] = (byte)1 } };
        H5Dataset[] spikes = [Row([9.0, 10.001, 10.002]), Row([10.06]), Row([10.051, 99]), empty];
        H5Dataset[] names = [Chars("M1 001"), Chars("S1 001")];
        var store = new H5Group();
        foreach (var (index, entry) in spikes.Concat(names).Index())
        {
            store[$"r{index}"] = entry;
        }

        return Bytes(new H5File
        {
            ["#refs#"] = store,
            ["t"] = Row(t),
            ["cursor_pos"] = Row([.. t.Select(position)]),
            ["target_pos"] = Row([.. Enumerable.Range(0, samples).Select(sample => (double)(sample / 25))]),
            ["spikes"] = Cell(spikes, [2, 2]),
            ["chan_names"] = Cell(names, [1, 2]),
        });
    }

    private static H5Dataset Row(double[] values) => Array(values, [1, (ulong)values.Length], "double");

    private static H5Dataset Chars(string text) => Array(text.Select(c => (ushort)c).ToArray(), [(ulong)text.Length, 1], "char");

    private static H5Dataset Cell(H5Dataset[] entries, ulong[] shape) =>
        Array(entries.Select(entry => new H5ObjectReference(entry)).ToArray(), shape, "cell");

    private static H5Dataset Array(object values, ulong[] shape, string type) =>
        new(values, fileDims: shape) { Attributes = new() { ["MATLAB_class"] = type } };
}
