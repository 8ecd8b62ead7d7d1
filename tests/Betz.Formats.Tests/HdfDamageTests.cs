using PureHDF;
using static Betz.Formats.Tests.HdfFiles;

namespace Betz.Formats.Tests;

public class HdfDamageTests : FileTests
{
    // The format that MATLAB and h5py write by default has other structures than PureHDF's, and no checksums.
    private const string Write = """
        import sys, h5py, numpy as np
        with h5py.File(sys.argv[1], "w") as f:
            f.attrs["nwb_version"] = "2.2.5"
            f.create_dataset("units/spike_times", data=np.arange(40) / 41, chunks=(8,), compression="gzip", shuffle=True)
            f["units/spike_times_index"] = np.uint8([20, 40])
            f["units/location"] = ["M1", "S1"]
            f.create_dataset("vel/data", data=np.arange(100) // 9, chunks=(50,), compression="lzf")
            f["vel/starting_time"] = 0.0
            f["vel/starting_time"].attrs["rate"] = 100.0
        """;

    [Fact]
    public void Mutated_MAT_files_are_read_or_refused() => Mutate(Indy(t => t, samples: 30));

    [Fact]
    public void Mutated_NWB_files_are_read_or_refused() =>
        Mutate(Nwb([0.1], [0.2], (file, _) => file["vel"] = Series(Ticks(0, 1, 30), Ticks(0, 0.01, 30))));

    [FactNeeding(Need.Python)]
    public void Mutated_files_from_h5py_are_read_or_refused()
    {
        ChildProcess.Python(Write, Folder["a.nwb"]);
        Mutate(File.ReadAllBytes(Folder["a.nwb"]));
    }

    [FactNeeding(Need.Python)]
    public void Circles_and_huge_claims_are_refused()
    {
        ChildProcess.Python("""
            import sys, h5py
            with h5py.File(sys.argv[1], "w") as f:
                f.create_dataset("inputs", (10**8, 2), "f8", chunks=(10, 2))
                f["again"] = f
            # The root's B-tree is made an inner node whose first child is itself.
            b = bytearray(open(sys.argv[1], "rb").read())
            at = b.index(b"TREE")
            b[at + 5], b[at + 32:at + 40] = 1, at.to_bytes(8, "little")
            open(sys.argv[2], "wb").write(b)
            """, Folder["huge"], Folder["circle"]);
        Assert.Contains("the limit is", Refusal(() => Train(Folder["huge"])));
        Assert.Contains("circle", Refusal(() => Train(Folder["circle"])));
    }

    [FactNeeding(Need.Python)]
    public void No_length_in_a_heap_or_an_index_of_chunks_is_believed()
    {
        ChildProcess.Python(Write, Folder["a.nwb"]);
        var sound = File.ReadAllBytes(Folder["a.nwb"]);
        var structures = Enumerable.Range(0, sound.Length - 4)
            .Where(at => System.Text.Encoding.ASCII.GetString(sound, at, 4) is "GCOL" or "HEAP" or "TREE").ToList();
        Assert.NotEmpty(structures);
        foreach (var at in structures.SelectMany(start => Enumerable.Range(2, 8).Select(word => start + (4 * word) + 3)))
        {
            var bytes = sound.ToArray();
            bytes[at] = 0x30;
            var (path, before) = (Save(bytes), GC.GetAllocatedBytesForCurrentThread());
            var error = Record.Exception(() => Train(path));
            Assert.True(error is null or InvalidInputException, $"Byte {at}: {error}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 50_000_000, $"Byte {at}: {error}");
        }
    }

    [Fact]
    public void Deep_nesting_is_refused()
    {
        var deep = Enumerable.Range(0, 40).Aggregate(new H5Group(), (inner, _) => new H5Group { ["g"] = inner });
        Assert.Contains("nesting", Refusal(() => Train(Save(Bytes(new H5File { ["g"] = deep })))));
    }

    private void Mutate(byte[] sound)
    {
        Assert.True(Train(Save(sound)).InputTotal > 0);
        var trials = int.TryParse(Environment.GetEnvironmentVariable("BETZ_MUTATIONS"), out var asked) ? asked : 300;
        var (random, refused) = (new Random(1), 0);
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = sound.ToArray();
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                bytes[random.Next(bytes.Length)] = random.GetItems<byte>([0, 1, 0x7F, 0xFF, (byte)random.Next(256)], 1)[0];
            }

            var path = Save(trial % 10 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => Train(path));
            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
            Assert.True(allocated < 200_000_000, $"Trial {trial} took {allocated} bytes: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, trials / 10, trials - 1);
    }
}
