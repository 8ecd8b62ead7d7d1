namespace Betz.Cli.Tests.Commands;

public sealed class ConvertAndStreamTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("out.npz")]
    [InlineData("out.csv")]
    public void A_converted_file_scores_as_its_source(string name)
    {
        string[] source = [Table(2000), "--bin", "30ms", "--lag", "20ms", "--split", "60/20/20"];
        Cli.Text(["convert", .. source, "-o", folder[name]]);
        Assert.Equal(
            Cli.Json(["train", .. source, "--decoder", "wiener"])["test"]!.ToJsonString(),
            Cli.Json("train", folder[name], "--decoder", "wiener")["test"]!.ToJsonString());
    }

    [FactNeeding(Need.Python)]
    public void NumPy_reads_a_converted_file()
    {
        Cli.Text("convert", Table(100), "-o", folder["out.npz"]);
        Assert.Equal("(100, 2) 0.01 99 ch2", ChildProcess.Python(
            "import numpy, sys; d = numpy.load(sys.argv[1]); " +
            "print(d['inputs'].shape, d['bin_seconds'], d['valid'].sum(), d['input_names'][1])", folder["out.npz"]).Trim());
    }

    [Theory]
    [InlineData("inputs")]
    [InlineData("targets")]
    public void A_streamed_file_decodes_as_one_held_in_memory(string adapt)
    {
        Cli.Text("train", Table(900), "--bin", "30ms", "--lag", "40ms", "--epochs", "1", "-o", folder["m.betz"]);
        var path = Table(26_000);
        Cli.Text("convert", path, "-o", folder["whole.npz"]);
        var streamed = Cli.Run("decode", folder["m.betz"], path, "--adapt", adapt);
        Assert.Contains("in blocks", streamed.Error, StringComparison.Ordinal);
        Assert.Equal(Cli.Text("decode", folder["m.betz"], folder["whole.npz"], "--adapt", adapt), streamed.Output);
    }

    // The clock jumps twice, once just before the end of the first block.
    private string Table(int rows)
    {
        var random = new Random(1);
        File.WriteAllLines(folder["in.csv"], Enumerable.Range(0, rows).Select(row =>
            $"{(row * 10) + (row > 500 ? 700 : 0) + (row > 8188 ? 700 : 0)},{random.Next(5)},{row % 7},{row % 7},{(row == 50 ? 0 : 1)}")
            .Prepend("time_ms,ch1,ch2,vel,valid"));
        return folder["in.csv"];
    }
}
