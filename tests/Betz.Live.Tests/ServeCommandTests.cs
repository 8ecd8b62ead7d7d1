using System.Diagnostics;
using Betz.Models;

namespace Betz.Live.Tests;

/// <summary>The tool as a process of its own, with real pipes and signals.</summary>
public sealed class ServeCommandTests
{
    [Theory]
    [InlineData("cascade", "none", 300)]
    [InlineData("cascade", "targets", 10_000)]
    [InlineData("rtnet", "none", 300)]
    public async Task A_piped_file_gives_what_decode_gives_and_a_whole_log(string decoder, string adapt, int bins)
    {
        using var rig = new Rig(decoder, bins);
        using var server = await Running.StartAsync(rig.ModelPath, "--adapt", adapt, "--log", rig.Folder["log.csv"]);
        var output = server.Process.StandardOutput.ReadToEndAsync();
        var file = string.Join("\r\n", rig.Bins.Select(bin => rig.Plain(bin, labelled: adapt != "none")));
        await server.Process.StandardInput.WriteAsync($"a,header\n{new string('1', 200_000)}\n\n{file}");
        server.Process.StandardInput.Close();
        var lines = Rig.Lines(await output);
        Assert.Equal(0, await server.ExitAsync());
        Assert.All(lines[..2], line => Assert.StartsWith("{\"error\":", line, StringComparison.Ordinal));
        Assert.Equal(rig.Decoded(adapt), lines[2..]);
        Assert.Equal(lines[2..], Rig.Decode(rig.Folder["log.csv.betz"], rig.Folder["log.csv"], adapt));
    }

    [Theory]
    [InlineData("50ms", "none")]
    [InlineData("50ms", "targets")]
    [InlineData("100ms", "inputs")]
    public async Task The_rig_s_own_channels_and_bins_give_what_decode_gives(string bin, string adapt)
    {
        using var rig = new Rig("wiener");
        var file = rig.Data.WriteCsv(rig.Folder["data.csv"]);
        Rig.Betz(
            "train", file, "--channels", "13-20,1-9", "--bin", bin, "--window", "200ms", "--epochs", "1", "-o", rig.ModelPath);
        using var server = await Running.StartAsync(rig.ModelPath, "--raw", "--bin", "50ms", "--adapt", adapt);
        var lines = await server.PipeAsync(rig.Bins.Select(at => rig.Plain(at, labelled: adapt == "targets")));
        var held = Rig.Decode(
            rig.ModelPath, file, adapt, "--split", "100/0/0").SelectMany(row => Enumerable.Repeat(row, bin == "50ms" ? 1 : 2));
        Assert.Equal(Enumerable.Repeat("0,0", 3).Concat(held).Take(rig.Data.Bins), lines);
    }

    [Fact]
    public async Task Line_n_is_for_bin_n_across_a_reset_of_a_decoder_that_looks_ahead()
    {
        using var rig = new Rig("rtnet", bins: 60);
        using var server = await Running.StartAsync(rig.ModelPath);
        string[] bins = [.. rig.Bins.Select(bin => rig.Plain(bin))];
        var lines = await server.PipeAsync([.. bins, """{"control":"reset"}""", .. bins]);
        Assert.Equal([.. rig.Decoded("none"), """{"ok":"reset"}""", .. rig.Decoded("none")], lines);
    }

    // Tests that a script runs in the background would otherwise pass on that SIGINT is ignored.
    [FactNeeding(Need.Shell | Need.GnuEnv)]
    public Task SIGINT_ends_it_with_a_last_checkpoint_and_a_whole_log() =>
        AssertEndsWholeAsync("INT", ["env", "--default-signal=INT", "dotnet"]);

    [FactNeeding(Need.Shell)]
    public Task SIGTERM_ends_it_with_a_last_checkpoint_and_a_whole_log() => AssertEndsWholeAsync("TERM", ["dotnet"]);

    [Fact]
    public async Task Killed_while_it_writes_checkpoints_it_resumes_from_a_whole_one()
    {
        using var rig = new Rig();
        var (original, saved) = (await File.ReadAllBytesAsync(rig.ModelPath), rig.Folder["live.betz"]);
        var expected = rig.Decoded("targets")[0];
        for (var life = 0; life < 4; life++)
        {
            using var server = await Running.StartAsync(
                rig.ModelPath, "--adapt", "targets", "--checkpoint", saved, "--checkpoint-every", "1us", "--resume");
            Assert.Equal(expected, await server.AskAsync(rig.Plain(0, labelled: true)));
            var before = File.GetLastWriteTimeUtc(saved);
            for (var bin = 1; bin < 20 + (13 * life) || File.GetLastWriteTimeUtc(saved) == before; bin++)
            {
                await server.AskAsync(rig.Plain(bin % rig.Data.Bins, labelled: true));
            }

            server.Process.Kill();
            await server.ExitAsync();
            expected = Rig.Decode(saved, rig.Folder["data.csv"], "targets")[0];
        }

        Assert.NotEqual(rig.Decoded("targets")[0], expected);
        Assert.Equal(original, await File.ReadAllBytesAsync(rig.ModelPath));
    }

    [Fact]
    public async Task It_stops_when_nobody_reads_its_output_any_more()
    {
        using var rig = new Rig("wiener");
        using var server = await Running.StartAsync(rig.ModelPath);
        server.Process.StandardOutput.Close();
        await server.Process.StandardInput.WriteLineAsync(rig.Plain(0));
        Assert.Equal(0, await server.ExitAsync());
    }

    [Fact]
    public async Task What_cannot_work_stops_it_before_it_is_ready()
    {
        using var rig = new Rig("kalman");
        await using var other = await Served.StartAsync(rig.Model);
        await File.WriteAllBytesAsync(rig.Folder["cut.betz"], File.ReadAllBytes(rig.ModelPath)[..^9]);
        Refuses("damaged", rig.Folder["cut.betz"]);
        Refuses("damaged", rig.ModelPath, "--checkpoint", rig.Folder["cut.betz"], "--resume");
        Refuses("--resume", rig.ModelPath, "--checkpoint", rig.ModelPath);
        Model.Create("kalman", Simulated.Channels, 2, 0.02).Save(rig.Folder["finer.betz"]);
        Refuses("bins are 20ms wide", rig.ModelPath, "--checkpoint", rig.Folder["finer.betz"], "--resume");
        Refuses("not a whole number of bins of 16ms", rig.ModelPath, "--raw", "--bin", "16ms");
        Refuses("--label-delay must be", rig.ModelPath, "--label-delay", "9000h");
        Refuses("reward", rig.ModelPath, "--adapt", "reward");
        Refuses("above zero", rig.ModelPath, "--max-speed", "0");
        Refuses("Cannot listen", rig.ModelPath, "--log", rig.Folder["log.csv"], "--checkpoint", rig.Folder["live.betz"]);
        Assert.Empty(Directory.GetFiles(rig.Folder.Root, "log*"));
        Assert.False(File.Exists(rig.Folder["live.betz"]));

        void Refuses(string cause, params string[] arguments)
        {
            var outcome = Rig.Betz(["serve", .. arguments, "--http", other.Http.BaseAddress!.Authority]);
            Assert.Equal(2, outcome.ExitCode);
            Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
            Assert.DoesNotContain("ready on", outcome.Error, StringComparison.Ordinal);
        }
    }

    private static async Task AssertEndsWholeAsync(string signal, string[] launcher)
    {
        using var rig = new Rig(bins: 40);
        using var server = await Running.StartAsync(
            launcher, rig.ModelPath, "--adapt", "targets", "--checkpoint", rig.Folder["live.betz"],
            "--log", rig.Folder["log.csv"], "--http", "127.0.0.1:0");
        foreach (var bin in rig.Bins)
        {
            await server.AskAsync(rig.Plain(bin, labelled: true));
        }

        ChildProcess.Run("sh", "-c", $"kill -{signal} {server.Process.Id}");
        Assert.Equal(0, await server.ExitAsync());
        Assert.Equal(41, File.ReadLines(rig.Folder["log.csv"]).Count());
        var data = rig.Data.WriteCsv(rig.Folder["data.csv"]);
        Rig.Betz("eval", rig.ModelPath, data, "--adapt", "targets", "-o", rig.Folder["eval.betz"]);
        Assert.Equal(
            Model.Load(rig.Folder["eval.betz"]).Decoder.State.Snapshot(),
            Model.Load(rig.Folder["live.betz"]).Decoder.State.Snapshot());
    }

    private sealed record Running(Process Process) : IDisposable
    {
        private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

        public static Task<Running> StartAsync(params string[] arguments) => StartAsync(["dotnet"], arguments);

        public static async Task<Running> StartAsync(string[] launcher, params string[] arguments)
        {
            var tool = Path.Combine(AppContext.BaseDirectory, "Betz.Cli.dll");
            var start = new ProcessStartInfo(launcher[0], [.. launcher[1..], tool, "serve", "--stdio", .. arguments]);
            start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
            var process = Process.Start(start)!;
            for (var said = ""; !said.Contains("ready on", StringComparison.Ordinal);)
            {
                said += await process.StandardError.ReadLineAsync().WaitAsync(Patience)
                    ?? throw new InvalidOperationException(said);
            }

            return new Running(process);
        }

        public async Task<string?> AskAsync(string line)
        {
            await Process.StandardInput.WriteLineAsync(line);
            return await Process.StandardOutput.ReadLineAsync().WaitAsync(Patience);
        }

        public async Task<string[]> PipeAsync(IEnumerable<string> lines)
        {
            var output = Process.StandardOutput.ReadToEndAsync();
            await Process.StandardInput.WriteAsync(string.Join('\n', lines));
            Process.StandardInput.Close();
            return Rig.Lines(await output.WaitAsync(Patience));
        }

        public async Task<int> ExitAsync()
        {
            await Process.WaitForExitAsync().WaitAsync(Patience);
            return Process.ExitCode;
        }

        public void Dispose()
        {
            Process.Kill();
            Process.Dispose();
        }
    }
}
