using System.Text.Json;
using Betz.Formats.Containers;
using Betz.Formats.Inspection;
using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Tests;

/// <summary>HDF5 from MATLAB, PyNWB and h5py, against what h5py, SciPy and NeuroBench make of it.</summary>
public class HdfReferenceTests : FileTests
{
    // Prints {file: {name: numbers, null for NaN, in the order of NumericArray's rows}} under the names that Betz gives.
    private const string Dump = """
        import json, sys, h5py, numpy as np, scipy.sparse

        def leaves(name: str, node, mat: bool):
            attrs = node.attrs
            if "MATLAB_object_decode" in attrs or attrs.get("MATLAB_class") == b"char" or "MATLAB_empty" in attrs:
                return
            if "MATLAB_sparse" in attrs:
                shape = int(attrs["MATLAB_sparse"]), len(node["jc"]) - 1
                yield name, scipy.sparse.csc_matrix((node["data"], node["ir"], node["jc"]), shape).toarray()
            elif isinstance(node, h5py.Group):
                for key in (key for key in node if key[0] != "#" and key != "specifications"):
                    yield from leaves(f"{name}{'.' if mat else '/'}{key}" if name else key, node[key], mat)
            elif mat and node.dtype == object:
                for index, reference in enumerate(node[()].ravel()):
                    yield from leaves(f"{name}{{{index + 1}}}", node.file[reference], mat)
            elif node.dtype.names and not mat:
                yield from ((f"{name}.{field}", node[field]) for field in node.dtype.names if node.dtype[field].kind in "iuf")
            elif name.endswith("spike_times"):
                for index, times in enumerate(np.split(node[()], node.parent["spike_times_index"][:-1])):
                    yield f"{name}{{{index + 1}}}", times
            elif name == "ragged":
                yield from ((f"{name}{{{index + 1}}}", row) for index, row in enumerate(node))
            elif node.dtype.kind in "biuf" and node.compression != "szip":
                yield name, node[()].T if mat else node[()]

        def flat(values, mat: bool) -> list:
            a = np.atleast_1d(np.squeeze(values)).astype(float)
            a = a.reshape(len(a), -1, order="F" if mat else "C") if a.size else a
            return [v if np.isfinite(v) else None for v in a.ravel()]

        def read(path: str, mat: bool) -> dict:
            return {name: flat(values, mat) for name, values in leaves("", h5py.File(path), mat)}

        print(json.dumps({path: read(path, path.endswith(".mat")) for path in sys.argv[1:]}))
        """;

    private const string Write = """
        import sys, h5py, numpy as np
        a = np.random.default_rng(0).integers(0, 4, (70, 3)) * 30.5
        for path, version in zip(sys.argv[1:], ["earliest", "latest"]):
            with h5py.File(path, "w", libver=version, userblock_size=1024) as f:
                for code in "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8".split():
                    for index, order in enumerate("<>"):
                        f[f"plain/{code}_{index}"] = a.astype(order + code)
                for name in "gzip", "lzf":
                    f.create_dataset(name, data=a, chunks=(32, 2), compression=name, shuffle=True, fletcher32=True)
                f.create_dataset("growing", data=a, maxshape=(None, 3))
                f.create_dataset("unwritten", (9, 2), "f4", chunks=(2, 2), fillvalue=7)[0] = 1
                f["records"] = np.array([(1, 0.5, b"ab"), (2, 1.5, b"c")], [("unit", "u2"), ("time", ">f8"), ("tag", "S3")])
                f.create_dataset("enum", data=[0, 5], dtype=h5py.enum_dtype({"a": 0, "b": 5}, basetype="i2"))
                ragged = f.create_dataset("ragged", (3,), h5py.vlen_dtype("f8"))
                ragged[0], ragged[2] = [0.5, 1.5], [2.5]
                f["scalar"], f["empty"], f["text"], f["complex"] = 0.5, np.zeros((0, 3)), "héllo", a * 1j
                f["link"] = h5py.SoftLink("/gzip")
        """;

    [FactNeeding(Need.Python)]
    public void What_h5py_writes_is_read_as_h5py_reads_it()
    {
        string[] paths = [Folder["old.h5"], Folder["new.h5"]];
        ChildProcess.Python(Write, paths);
        Assert.Equal(74, CompareWithPython(paths));
        using var file = FileFormats.Open(paths[0]);
        Assert.Equal("héllo", Assert.IsType<TextVariable>(file.Find("/text")).Text.Value);
        Assert.Equal("complex", Assert.IsType<UnsupportedVariable>(file.Find("complex")).Type);
    }

    [FactNeeding(Need.Python)]
    public void What_cannot_be_read_is_named_and_blocks_nothing()
    {
        ChildProcess.Python("""
            import sys, h5py, numpy as np
            with h5py.File(sys.argv[1], "w") as f:
                f["inputs"] = np.ones((9, 2))
                f.create_dataset("packed", (9,), "f4", compression=32015, allow_unknown_filter=True)
                f["lost"], f["loop"] = h5py.SoftLink("/none"), h5py.SoftLink("/loop")
                f["far"] = h5py.ExternalLink("none.h5", "/x")
            """, Folder["a.h5"]);
        var summary = FileSummary.Of(Folder["a.h5"], new());
        Assert.Equal((18, 4), (summary.InputTotal, summary.Variables.OfType<UnsupportedVariable>().Count()));
        Assert.Contains("Zstandard", summary.Variables.Single(variable => variable.Name == "packed").Type);
    }

    [FactNeeding(Need.Python | Need.Shared)]
    public void Files_from_MATLAB_and_PyNWB_are_read_as_h5py_reads_them() => Assert.InRange(
        CompareWithPython(
        [
            .. Directory.GetFiles(Paths.Shared("data/formats/mat73")), .. Directory.GetFiles(Paths.Shared("data/formats/nwb")),
            Paths.Shared("data/formats/mat5/testhdf5_7.4_GLNX86.mat"),
        ]), 180, 5000);

    [FactNeeding(Need.Python)]
    public void The_filter_gives_the_values_of_SciPy()
    {
        var both = JsonSerializer.Deserialize<double[][]>(ChildProcess.Python("""
            import numpy as np, scipy.signal as s
            x = np.random.default_rng(0).normal(size=300).cumsum()
            print([x.tolist(), np.gradient(s.filtfilt(*s.butter(4, 10, fs=250), x), 0.004).tolist()])
            """))!;
        new Kinematics(new Butterworth(10, 250), Differentiates: true).Apply(both[0], HdfFiles.Ticks(0, 0.004, 300));
        Assert.All(both[0].Zip(both[1]), pair => Assert.Equal(pair.Second, pair.First, 1e-7));
    }

    [FactNeeding(Need.Shared)]
    public void NeuroBench_gives_the_same_bins_targets_and_split()
    {
        using var json = JsonDocument.Parse(File.ReadAllText(Paths.Shared("data/golden/neurobench.json")));
        T Golden<T>(string key) => json.RootElement.GetProperty(key).Deserialize<T>()!;
        BinRange Part(string key) => new(Golden<int[]>(key)[0], Golden<int[]>(key)[1]);

        var loaded = Train(Paths.Shared("data/layouts/indy_layout.mat"), new() { Protocol = "neurobench" });
        var (recording, bins) = (loaded.Recording, Enumerable.Range(1000, 5));
        Assert.Equal((Golden<int>("bins"), Golden<double>("input_total")), (recording.Bins, loaded.InputTotal));
        Assert.Equal(new Split(Part("train"), Part("validation"), Part("test")), recording.Split);
        Assert.Equal(Golden<float[][]>("targets_in_bins_1000_to_1004"), bins.Select(bin => recording.Target(bin).ToArray()));
        Assert.Equal(
            Golden<int[][]>("active_channels_in_bins_1000_to_1004"),
            bins.Select(bin => Enumerable.Range(0, 96).Where(channel => recording.Input(bin)[channel] == 1).ToArray()));
    }

    [FactNeeding(Need.Shared)]
    public void The_samples_give_their_known_numbers()
    {
        var indy = Train(Paths.Shared("data/layouts/indy_layout.mat"), new() { Area = "M1" });
        Assert.Equal((96, 787_874), (indy.Recording.Channels, indy.InputTotal));

        var maze = Train(Paths.Shared("data/layouts/maze_layout.nwb"), new() { Bin = Ms(1), Channels = "1-4" }).Recording;
        int[] valid = [.. Enumerable.Range(0, maze.Bins).Where(maze.IsValid)];
        Assert.Equal((240_000, 300, 119), (maze.Bins, maze.Bins - valid.Length, maze.Restarts.Length));
        Assert.Equal(0.03263, valid.Average(bin => Math.Abs(maze.Target(bin)[0])), 1e-5);
        Assert.Equal(0.03555, valid.Average(bin => Math.Abs(maze.Target(bin)[1])), 1e-5);
        Assert.Equal((171, 749_644), Totals("layouts/maze_layout.nwb"));
        Assert.Equal((107, 32_897), Totals("formats/nwb/sub-Jenkins_ses-small_desc-test_ecephys.nwb"));
        Assert.Equal((3, 21_354), Totals("formats/nwb/A8604-211122.nwb"));

        static (int?, double?) Totals(string name) =>
            FileSummary.Of(Paths.Shared($"data/{name}"), new()) is var summary ? (summary.Channels, summary.InputTotal) : default;
    }

    private static int CompareWithPython(string[] paths)
    {
        var expected =
            JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, double?[]>>>(ChildProcess.Python(Dump, paths))!;
        foreach (var (path, arrays) in expected)
        {
            using var file = FileFormats.Open(path);
            Assert.All(arrays, pair =>
            {
                var array = Assert.IsType<NumericVariable>(file.Find(pair.Key)).Values.Value;
                Assert.Equal(pair.Value, Enumerable.Range(0, array.Rows * array.Columns)
                    .Select(at => array[at / array.Columns, at % array.Columns])
                        .Select(v => double.IsFinite(v) ? v : (double?)null));
            });
        }

        return expected.Values.Sum(arrays => arrays.Count);
    }
}
