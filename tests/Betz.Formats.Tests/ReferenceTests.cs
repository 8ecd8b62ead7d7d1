using System.Text.Json;
using Betz.Formats.Choosing;
using Betz.Formats.Containers;
using Betz.Formats.Variables;

namespace Betz.Formats.Tests;

/// <summary>Files written by MATLAB, SciPy and NumPy, against what SciPy and NumPy read from them.</summary>
public class ReferenceTests : FileTests
{
    // Prints {file: {name: text, or numbers in the order of NumericArray's rows}} under the names that Betz gives.
    private const string Dump = """
        import json, sys, numpy as np, scipy.io, scipy.sparse

        def leaves(name: str, a):
            a = a.toarray() if scipy.sparse.issparse(a) else a
            if a.dtype.names:
                for field in a.dtype.names:
                    yield from leaves(f"{name}.{field}", a[field].item() if a.size == 1 else a[field])
            elif a.dtype == object:
                for index, entry in enumerate(a.ravel("F")):
                    yield from leaves(f"{name}{{{index + 1}}}", entry)
            elif a.dtype.kind == "U":
                yield name, "\n".join(a.ravel())
            elif a.dtype.kind != "c":
                a = np.atleast_1d(a.squeeze())
                yield name, a.reshape(len(a), -1, order="F").ravel().astype(float).tolist() if a.size else []

        def read(path: str) -> dict:
            arrays = np.load(path) if path.endswith(".npz") else scipy.io.loadmat(path)
            return {k: v for name in arrays if name[0] != "_" for k, v in leaves(name, arrays[name])}

        print(json.dumps({path: read(path) for path in sys.argv[1:]}))
        """;

    private const string Write = """
        import sys, numpy as np, scipy.io, scipy.sparse
        a = np.random.default_rng(0).uniform(-100, 100, (5, 3))
        codes = "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8".split()
        typed = lambda code: (a > 0 if "b" in code else abs(a) if "u" in code else a).astype(code)
        arrays = {f"{c}{i}{o}": np.array(typed(e + c), order=o) for c in codes for i, e in enumerate("<>") for o in "CF"}
        np.savez(sys.argv[1], **arrays, scalar=0.5, empty=np.zeros((0, 3)))
        np.savez_compressed(sys.argv[2], **arrays, complex=a * 1j)
        matlab = {c: typed(c) for c in codes if c != "f2"} | {"text": "héllo", "rows": ["ab", "cd"], "z": a * 1j}
        matlab |= {"sparse": scipy.sparse.csc_matrix(a * (a > 0)), "mask": scipy.sparse.csc_matrix(a > 0)}
        matlab |= {"row": scipy.sparse.csc_matrix(a[:1]), "s": {"inner": {"v": a}}, "none": np.zeros((0, 0))}
        scipy.io.savemat(sys.argv[3], matlab)
        scipy.io.savemat(sys.argv[4], matlab, do_compression=True)
        """;

    [FactNeeding(Need.Python)]
    public void Every_type_order_and_endianness_is_read_as_Python_reads_it()
    {
        string[] paths = [Folder["a.npz"], Folder["b.npz"], Folder["a.mat"], Folder["b.mat"]];
        ChildProcess.Python(Write, paths);
        Assert.InRange(CompareWithPython(paths), 130, 200);
    }

    [FactNeeding(Need.Python | Need.Shared)]
    public void Files_from_MATLAB_are_read_as_SciPy_reads_them()
    {
        var paths = Directory.GetFiles(Paths.Shared("data/formats/mat5")).Where(path => !path.Contains("hdf5"));
        Assert.InRange(CompareWithPython([.. paths]), 70, 200);
    }

    [FactNeeding(Need.Shared)]
    public void Real_recordings_give_their_known_totals()
    {
        var indy = Train(Paths.Shared("data/indy/s2.mat"), new()
        {
            Inputs = "bin_firing_rate",
            Channels = "1-96",
            Targets = "vel_f",
            TargetColumns = "2,3",
            Bin = Ms(64),
        });
        var sameDay = Reuse(indy, Paths.Shared("data/indy/indy_20160411.npz"), TargetUse.Required);
        Assert.Equal((2_068_213, 2, 2), (indy.InputTotal, indy.Recording.Outputs, sameDay.Recording.Outputs));
        Assert.True(InputsOf(indy.Recording).AsSpan().SequenceEqual(InputsOf(sameDay.Recording)));
        Assert.Equal(787_874, Reuse(indy, Paths.Shared("data/indy/s5.mat"), TargetUse.Required).InputTotal);
        Assert.Equal(1_133_677, Reuse(sameDay, Paths.Shared("data/indy/s1.mat"), TargetUse.Required, new()
        {
            Channels = "1-96",
            TargetColumns = "2,3",
        }).InputTotal);

        var stevenson = Train(Paths.Shared("data/stevenson/m1_stevenson_2011.mat"), new() { TargetColumns = "1,2" });
        Assert.Equal(
            (2_352_815, 171, 0.05), (stevenson.InputTotal, stevenson.Recording.Channels, stevenson.Recording.BinSeconds));
        Assert.Empty(stevenson.Recording.Restarts);

        var maze = Train(Paths.Shared("data/formats/mc_maze_trial_748.csv"));
        Assert.Equal((1654, 182, 3236), (maze.InputTotal, maze.Recording.Channels, maze.Recording.Bins));
        Assert.Equal(["hand_vel_x", "hand_vel_y"], maze.Recording.TargetNames);
    }

    private static int CompareWithPython(string[] paths)
    {
        var compared = 0;
        using var expected = JsonDocument.Parse(ChildProcess.Python(Dump, paths));
        foreach (var path in paths)
        {
            using var file = FileFormats.Open(path);
            foreach (var leaf in expected.RootElement.GetProperty(path).EnumerateObject())
            {
                compared++;
                if (leaf.Value.ValueKind == JsonValueKind.String)
                {
                    Assert.Equal(leaf.Value.GetString(), Assert.IsType<TextVariable>(file.Find(leaf.Name)).Text.Value);
                    continue;
                }

                var array = Assert.IsType<NumericVariable>(file.Find(leaf.Name)).Values.Value;
                Assert.Equal(
                    leaf.Value.EnumerateArray().Select(number => number.GetDouble()),
                    Enumerable.Range(0, array.Rows * array.Columns).Select(at => array[at / array.Columns, at % array.Columns]));
            }
        }

        return compared;
    }
}
