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

    [Fact]
    public void Names_are_read_back()
    {
        Cli.Text("convert", Table(100), "-o", folder["out.npz"]);
        var recording = Formats.RecordingFile.Read(folder["out.npz"], new() { Channels = "2" });
        Assert.Equal(["ch2", "vel"], recording.ChannelNames.Concat(recording.TargetNames));
    }

    [FactNeeding(Need.Python)]
    public void A_protocol_keeps_its_split_and_scores_through_convert()
    {
        ChildProcess.Python("""
            import sys, h5py, numpy as np
            random, t = np.random.default_rng(1), np.arange(3000) * 0.004
            with h5py.File(sys.argv[1], "w") as f:
                f.attrs["nwb_version"] = "2.5.0"
                f["units/spike_times"] = np.sort(random.uniform(0, 12, (3, 400))).ravel()
                f["units/spike_times_index"] = [400, 800, 1200]
                f["hand_vel/data"], f["hand_vel/timestamps"] = np.c_[np.sin(t), np.cos(t)], t
                for name, offset in ("start_time", 0), ("move_onset_time", 0.3), ("stop_time", 0.95):
                    f["intervals/trials/" + name] = np.arange(11) + offset
            np.savez(sys.argv[2], t=t, cursor_pos=np.c_[np.sin(t), np.cos(t)], target_pos=np.c_[t // 1.3, t // 1.3],
                     spike_times=np.sort(random.uniform(0, 12, 900)), spike_clusters=random.integers(0, 3, 900))
            """, folder["maze.nwb"], folder["reach.npz"]);
        foreach (var (file, protocol) in new[] { ("maze.nwb", "mc-maze"), ("reach.npz", "neurobench") })
        {
            var source = Formats.RecordingFile.Read(folder[file], new() { Protocol = protocol });
            Assert.NotEqual(Recordings.Split.ByShares(source.Bins, 70, 15, 15), source.Split);
            var trained = Cli.Json("train", folder[file], "--protocol", protocol, "--decoder", "wiener")["test"]!.ToJsonString();
            foreach (var output in new[] { folder["out.npz"], folder["out.csv"] })
            {
                Cli.Text("convert", folder[file], "--protocol", protocol, "-o", output);
                var converted = Formats.RecordingFile.Read(output, new());
                Assert.Equal(source.Split, converted.Split);
                Assert.Equal(source.Restarts, converted.Restarts);
                Assert.Equal(trained, Cli.Json("train", output, "--decoder", "wiener")["test"]!.ToJsonString());
            }
        }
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

    [Fact]
    public void A_model_with_a_latency_states_it_and_decodes_each_bin_at_its_own_time()
    {
        var trained = Cli.Json("train", Table(900), "--decoder", "rtnet", "--epochs", "1", "-o", folder["m.betz"]);
        Assert.Equal((240, false), ((double)trained["test"]!["latency_ms"]!, (bool)trained["timing"]!["real_time"]!));
        Assert.Contains("latency 240 ms", Cli.Text("eval", folder["m.betz"], folder["in.csv"]), StringComparison.Ordinal);
        var path = Table(26_000);
        Cli.Text("convert", path, "-o", folder["whole.npz"]);
        var streamed = Cli.Run("decode", folder["m.betz"], path);
        Assert.Contains("in blocks", streamed.Error, StringComparison.Ordinal);
        Assert.Equal(Cli.Text("decode", folder["m.betz"], folder["whole.npz"]), streamed.Output);
        Assert.Equal(26_000 + 1, streamed.Output.Count(character => character == '\n'));
    }

    // The clock jumps twice, once just before the end of the first block.
    private string Table(int rows)
    {
        var random = new Random(1);
        File.WriteAllLines(folder["in.csv"], Enumerable.Range(0, rows).Select(row =>
            $"{(row * 10) + (row > 500 ? 700 : 0) + (row > 8188 ? 700 : 0)},{random.Next(5)}," +
            $"{row % 7},{row % 7},{(row == 50 ? 0 : 1)}")
            .Prepend("time_ms,ch1,ch2,vel,valid"));
        return folder["in.csv"];
    }
}
