using Betz.Formats.Containers;
using Betz.Formats.Variables;

namespace Betz.Formats.Tests;

/// <summary>Every way in which h5py can store an array, against what h5py reads back.</summary>
public class HdfStorageTests : FileTests
{
    // Beside each array goes h5py's reading of it, as plain doubles.
    private const string Generate = """
        import sys, h5py, numpy as np
        from h5py import h5d, h5p, h5s, h5t
        random = np.random.default_rng(int(sys.argv[3]))
        pick = lambda *options: options[random.integers(len(options))]

        def values(shape, code):
            noise = np.frombuffer(random.bytes(int(np.prod(shape)) * 8), code)[:int(np.prod(shape))].reshape(shape)
            return pick(np.nan_to_num(noise, posinf=1, neginf=1), random.poisson(0.3, shape).astype(code))

        def drawn(f, name):
            shape = tuple(int(n) for n in random.integers(2, 24, pick(1, 2, 2, 3)))
            code = pick("<", ">") + pick("i1", "u1", "i2", "u2", "i4", "u4", "i8", "f2", "f4", "f8")
            data, options = values(shape, code), {"fillvalue": pick(None, 7)}
            if pick(0, 1, 1, 1, 1, 1):
                options.update(
                    chunks=pick(shape, *[tuple(int(random.integers(1, n + 1)) for n in shape)] * 4),
                    maxshape=pick(shape, *[tuple(pick(n, n + 9, None) for n in shape)] * 3),
                    compression=pick(None, "gzip", "lzf"), shuffle=pick(False, True), fletcher32=pick(False, True))
                if "f2" not in code and pick(0, 0, 0, 1):
                    data = (random.normal(50, 15, shape) - (0 if "u" in code else 40)).clip(-99 * ("u" not in code), 99)
                    options.update(fletcher32=False, scaleoffset=2 if "f" in code else 0)
            array = f.create_dataset(name, shape, code, **options)
            rows = pick(shape[0], shape[0], shape[0] // 2, 0)
            array[:rows] = data[:rows].astype(code)

        def low(f, name, prepare):
            plan = h5p.create(h5p.DATASET_CREATE)
            prepare(plan)
            h5d.create(f.id, name.encode(), h5t.IEEE_F32LE, h5s.create_simple((9, 5)), plan)
            f[name][...] = values((9, 5), "f4")

        for path, version in zip(sys.argv[1:3], ["earliest", "latest"]):
            with h5py.File(path, "w", libver=version, userblock_size=pick(0, 512)) as f:
                for index in range(200):
                    drawn(f, f"drawn{index}")
                for index, most in enumerate([(90, 80), (None, 80), (90, None), (None, None)]):
                    for name in None, "lzf":
                        many = f.create_dataset(
                            f"many{index}{name}", (90, 70), "i2", chunks=(1, 1), maxshape=most, compression=name)
                        many[:30], many[70:] = values((30, 70), "i2"), values((20, 70), "i2")
                paged = f.create_dataset("paged", (300000,), "u1", chunks=(1,), maxshape=(None,))
                paged[133000:136000], paged[-5:] = values((3000,), "u1"), 3
                low(f, "compact", lambda plan: plan.set_layout(h5d.COMPACT))
                low(f, "implicit", lambda plan: (plan.set_chunk((2, 2)), plan.set_alloc_time(h5d.ALLOC_TIME_EARLY)))
                low(f, "summed_first", lambda p: (p.set_chunk((4, 3)), p.set_fletcher32(), p.set_shuffle(), p.set_deflate(1)))
            with h5py.File(path, "r") as f, h5py.File(path + ".plain", "w") as plain:
                for name in f:
                    plain[name] = f[name][()].astype("f8")
        """;

    [FactNeeding(Need.Python)]
    public void Every_layout_index_and_filter_gives_the_values_of_h5py()
    {
        string[] paths = [Folder["old.h5"], Folder["new.h5"]];
        ChildProcess.Python(Generate, [.. paths, Environment.GetEnvironmentVariable("BETZ_HDF_SEED") ?? "1"]);
        foreach (var path in paths)
        {
            using var stored = FileFormats.Open(path);
            using var plain = FileFormats.Open(path + ".plain");
            Assert.Equal(212, plain.Variables.Count);
            Assert.All(plain.Variables, expected =>
                Assert.True(Values(expected).SequenceEqual(Values(stored.Find(expected.Name))), $"{path}: {expected.Name}"));
        }
    }

    [FactNeeding(Need.Python)]
    public void Chunked_texts_and_ragged_rows_are_read()
    {
        using var file = FileFormats.Open(Write("""
            options = dict(chunks=(2,), maxshape=(None,), compression="lzf")
            f.create_dataset("free", data=["M1", "", "héllo"], dtype=h5py.string_dtype(), **options)
            f.create_dataset("fixed", data=np.array([b"M1", b"", b"PMd"]), fletcher32=True, **options)
            ragged = f.create_dataset("ragged", (5,), h5py.vlen_dtype("f8"), **options)
            ragged[0], ragged[4] = [0.5, 1.5], [2.5]
            """));
        Assert.Equal("M1\n\nhéllo", Assert.IsType<TextVariable>(file.Find("free")).Text.Value);
        Assert.Equal("M1\n\nPMd", Assert.IsType<TextVariable>(file.Find("fixed")).Text.Value);
        var rows = Assert.IsType<CellVariable>(file.Find("ragged")).Cells.Value;
        Assert.Equal([[0.5, 1.5], [], [], [], [2.5]], rows.Select(Values));
    }

    [FactNeeding(Need.Python)]
    public void A_changed_value_fails_its_checksum()
    {
        var bytes = File.ReadAllBytes(Write("f.create_dataset('inputs', data=np.full((9, 2), 65, 'u1'), fletcher32=True)"));
        bytes[bytes.AsSpan().IndexOf("AAAAAAAA"u8)]++;
        using var file = FileFormats.Open(Save(bytes));
        Assert.Contains("checksum", Refusal(() => Values(file.Find("inputs"))));
    }

    [FactNeeding(Need.Python)]
    public void Numbers_of_an_unusual_form_are_refused()
    {
        using var file = FileFormats.Open(Write("""
            narrow, brain = h5py.h5t.STD_I16LE.copy(), h5py.h5t.IEEE_F32LE.copy()
            narrow.set_precision(12)
            brain.set_fields(15, 7, 8, 0, 7)
            brain.set_precision(16)
            brain.set_size(2)
            for name, kind in (b"narrow", narrow), (b"brain", brain):
                h5py.h5d.create(f.id, name, kind, h5py.h5s.create_simple((4,)))
            """));
        Assert.All(file.Variables, variable => Assert.Contains("unusual", Assert.IsType<UnsupportedVariable>(variable).Type));
    }

    [FactNeeding(Need.Python)]
    public void Mutated_indexes_and_filters_are_read_or_refused()
    {
        var sound = File.ReadAllBytes(Write("""
            data = np.arange(96, dtype="i2").reshape(24, 4)
            for index, most in enumerate([(24, 4), (None, 4), (None, None)]):
                f.create_dataset(f"a{index}", data=data, chunks=(2, 2), maxshape=most, compression="lzf", shuffle=True)
            f.create_dataset("b", data=data, chunks=(24, 4), scaleoffset=0)
            f["soft"], f["far"] = h5py.SoftLink("/b"), h5py.ExternalLink("none.h5", "/b")
            """));
        var random = new Random(1);
        var trials = int.TryParse(Environment.GetEnvironmentVariable("BETZ_MUTATIONS"), out var asked) ? asked : 300;
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = sound.ToArray();
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                bytes[random.Next(bytes.Length)] = random.GetItems<byte>([0, 1, 0x7F, 0xFF, (byte)random.Next(256)], 1)[0];
            }

            File.WriteAllBytes(Folder["mutated"], bytes);
            var error = Record.Exception(() =>
            {
                using var file = FileFormats.Open(Folder["mutated"]);
                return file.Variables.OfType<NumericVariable>().Sum(variable => variable.Values.Value.Rows);
            });
            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
        }
    }

    private static double[] Values(Variable? variable)
    {
        var array = Assert.IsType<NumericVariable>(variable).Values.Value;
        return [.. Enumerable.Range(0, array.Rows * array.Columns).Select(at => array[at / array.Columns, at % array.Columns])];
    }

    private string Write(string body)
    {
        const string Start = "import sys, h5py, numpy as np\nf = h5py.File(sys.argv[1], 'w', libver='latest')";
        ChildProcess.Python($"{Start}\n{body}\nf.close()", Folder["a.h5"]);
        return Folder["a.h5"];
    }
}
