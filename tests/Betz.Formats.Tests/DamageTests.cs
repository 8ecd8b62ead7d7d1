using System.Text;
using Betz.Formats.Containers;
using Betz.Formats.Variables;
using static Betz.Formats.Tests.MatBytes;

namespace Betz.Formats.Tests;

public class DamageTests : FileTests
{
    private static readonly byte[][] MatVariables =
    [
        Cell("spikes", [2, 1], Doubles("", [1, 3], 1, 2, 3), Doubles("", [1, 3], 4, 5, 6)),
        Struct("s", [1, 1], ["vel", "time"], Doubles("", [3, 2], 1, 2, 3, 4, 5, 6), Doubles("", [1, 3], 0, 0.05, 0.1)),
        Struct("trials", [1, 2], ["id"], Doubles("", [1, 1], 1), Doubles("", [1, 1], 2)),
        Sparse("thin", [3, 2], [0, 2], [0, 1, 2], [7, 8]),
    ];

    private static readonly Dictionary<string, byte[]> Samples = new()
    {
        ["mat"] = MatBytes.File(MatVariables),
        ["compressed mat"] = MatBytes.File([.. MatVariables.Select(Compressed)]),
        ["npy"] = NumPyBytes.Grid(4, 2),
        ["npz"] = NumPyBytes.Archive(("inputs", NumPyBytes.Grid(4, 2)), ("targets", NumPyBytes.Grid(4, 1))),
        ["csv"] = Encoding.UTF8.GetBytes("time,\"ch1\",ch2,target\n0,1,2,3\n0.05,4,5,6\n0.1,7,8,9\n"),
    };

    public static TheoryData<string> Formats => [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Mutated_files_are_read_or_refused_without_large_allocations(string format)
    {
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 800; trial++)
        {
            var bytes = Samples[format].ToArray();
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                bytes[random.Next(bytes.Length)] =
                    random.GetItems<byte>([0, 1, 0x7F, 0xFF, (byte)'"', (byte)random.Next(256)], 1)[0];
            }

            var path = Save(trial % 10 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
            var before = GC.GetAllocatedBytesForCurrentThread();
            refused += IsRefused(path) ? 1 : 0;
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
        }

        Assert.InRange(refused, 50, 799);
    }

    [Theory]
    [InlineData("compressed mat")]
    [InlineData("npz")]
    public void A_flipped_bit_never_changes_checksummed_values(string format)
    {
        var sound = InputsOf(RecordingFile.Read(Save(Samples[format]), Binned));
        var named = Binned with { Inputs = format == "npz" ? "inputs" : "spikes" };
        for (var at = 0; at < Samples[format].Length; at++)
        {
            var bytes = Samples[format].ToArray();
            bytes[at] ^= 4;
            var error = Record.Exception(() => Assert.Equal(sound, InputsOf(RecordingFile.Read(Save(bytes), named))));
            Assert.True(error is null or InvalidInputException, $"Byte {at}: {error}");
        }
    }

    [Fact]
    public void Claims_beyond_the_limits_are_refused()
    {
        var nested = Enumerable.Range(0, 40).Aggregate(Doubles("", [1, 1], 1), (inner, _) => Struct("s", [1, 1], ["f"], inner));
        Assert.Contains("nesting", Refuse(MatBytes.File(nested)));
        Assert.Contains("dimensions", Refuse(MatBytes.File(Doubles("x", [.. Enumerable.Repeat(1, 33)], 1))));
        Assert.Contains("fewer entries", Refuse(MatBytes.File(Cell("x", [1 << 30, 1 << 30]))));
        Assert.Contains("sparse", Refuse(MatBytes.File(Sparse("x", [int.MaxValue, 1], [], [0, 0], []))));
        Assert.Contains("more bytes", Refuse(MatBytes.File(Compressed([14, 0, 0, 0, 0, 0, 0, 0x70]))));
        Assert.Contains("fewer values", Refuse(NumPyBytes.Array("2000000000, 2000000000", 1)));
    }

    [Fact]
    public void What_is_no_recording_is_explained()
    {
        Assert.Contains("no file", Refusal(() => RecordingFile.Read(Folder["absent.mat"])));
        Assert.Contains("folder", Refusal(() => RecordingFile.Read(Folder.Root)));
        Assert.Contains("empty", Refuse([]));
        Assert.Contains("cut off", Refuse(Samples["mat"][..60]));
        Assert.Contains("cut off", Refuse(Samples["mat"][..^9]));
        Assert.Contains("cut off", Refuse(Samples["npz"][..^30]));
        Assert.Contains("cut off", Refuse([.. new byte[512], 0x89, .. "HDF\r\n"u8]));
    }

    [Fact]
    public void An_unsupported_or_unreadable_variable_blocks_no_other()
    {
        var path = Save(MatBytes.File(MatBytes.Array(16, "f", [1, 1]), Doubles("short", [9, 9], 1), MatVariables[3]));
        Assert.Equal([7, 0, 0, 0, 0, 8], InputsOf(RecordingFile.Read(path, Binned with { Inputs = "thin" })));
        Assert.Contains("function handle", Refusal(() => RecordingFile.Read(path, Binned with { Inputs = "f" })));
    }

    private static bool IsRefused(string path)
    {
        try
        {
            using var file = FileFormats.Open(path);
            file.Variables.ToList().ForEach(Touch);
            RecordingFile.Read(path, Binned);
            return false;
        }
        catch (InvalidInputException)
        {
            return true;
        }
    }

    private static void Touch(Variable variable)
    {
        _ = (variable as TextVariable)?.Text.Value;
        (variable as CellVariable)?.Cells.Value.ToList().ForEach(Touch);
        if (variable is NumericVariable { Values.Value: { Rows: > 0, Columns: > 0 } array })
        {
            _ = array[array.Rows - 1, array.Columns - 1];
        }
    }

    private string Refuse(byte[] bytes) => Refusal(() => RecordingFile.Read(Save(bytes), Binned));
}
