using System.Globalization;
using Betz.Models;

namespace Betz.Live.Tests;

/// <summary>Real processes against /dev/full and limits on the size of a file.</summary>
public sealed class DiskTests
{
    [TheoryNeeding(Need.Linux)]
    [InlineData("--help")]
    [InlineData("decoders")]
    [InlineData("inspect DATA --json")]
    [InlineData("decode MODEL DATA")]
    [InlineData("eval MODEL DATA")]
    public async Task A_full_standard_output_fails_a_command(string command)
    {
        using var rig = new Rig("wiener");
        using var tool = new ToolProcess("exec \"$@\" >/dev/full", Words(command, rig));
        await tool.AssertFailsAsync("Cannot write standard output: there is no space");
    }

    [TheoryNeeding(Need.Linux)]
    [InlineData("decode MODEL DATA -o OUT.csv")]
    [InlineData("convert DATA -o OUT.npz")]
    [InlineData("train DATA --decoder wiener -o OUT.betz")]
    public async Task A_size_limit_fails_a_command_and_leaves_the_old_file(string command)
    {
        using var rig = new Rig("wiener");
        var words = Words(command, rig);
        await File.WriteAllTextAsync(words[^1], "old");
        using var tool = new ToolProcess("ulimit -f 1; exec \"$@\"", words);
        await tool.AssertFailsAsync("limit on a file's size");
        Assert.Equal("old", await File.ReadAllTextAsync(words[^1]));
        Assert.Empty(Directory.GetFiles(rig.Folder.Root, "*.tmp"));
    }

    [FactNeeding(Need.Linux)]
    public async Task A_size_limit_under_standard_output_and_a_full_device_under_o_fail_too()
    {
        using var rig = new Rig("wiener");
        using var limited = new ToolProcess($"ulimit -f 1; exec \"$@\" >'{rig.Folder["out"]}'", Words("decode MODEL DATA", rig));
        await limited.AssertFailsAsync("Cannot write standard output: the limit");
        using var full = new ToolProcess("exec \"$@\"", Words("decode MODEL DATA -o /dev/full", rig));
        await full.AssertFailsAsync("Cannot write '/dev/full': there is no space");
    }

    [FactNeeding(Need.Linux)]
    public async Task A_limit_under_which_the_runtime_would_abort_is_refused_at_the_start()
    {
        using var tool = new ToolProcess("unset DOTNET_EnableWriteXorExecute; exec prlimit --fsize=10000000 \"$@\"", "decoders");
        await tool.AssertFailsAsync("too low for .NET");
    }

    [FactNeeding(Need.Linux)]
    public async Task With_a_full_standard_error_a_server_decodes_on_saves_and_fails()
    {
        using var rig = new Rig();
        using var server = new ToolProcess("exec \"$@\" 2>/dev/full", Words("serve MODEL --stdio --checkpoint OUT.betz", rig));
        Assert.Equal(rig.Decoded("none")[0], await server.AskAsync(rig.Plain(0)));
        Assert.Equal(2, await server.EndAsync());
        Assert.Equal("cascade", Model.Load(rig.Folder["OUT.betz"]).DecoderName);
    }

    [FactNeeding(Need.Linux)]
    public async Task With_a_full_standard_output_a_server_saves_and_fails()
    {
        using var rig = new Rig();
        using var server = new ToolProcess("exec \"$@\" >/dev/full", Words("serve MODEL --stdio --checkpoint OUT.betz", rig));
        await server.SendAsync(rig.Plain(0));
        await server.AssertFailsAsync("Cannot write standard output: there is no space");
        Assert.Equal("cascade", Model.Load(rig.Folder["OUT.betz"]).DecoderName);
    }

    [FactNeeding(Need.Linux)]
    public async Task A_log_without_room_loses_whole_rows_and_goes_on_when_there_is_some()
    {
        using var rig = new Rig();
        var (log, expected) = (rig.Folder["log.csv"], rig.Decoded("targets"));
        using var server = await ToolProcess.ServeAsync(rig.ModelPath, "--adapt", "targets", "--log", log);
        server.LimitFiles("8000");
        await FeedAsync(0, 150);
        await server.HearAsync("is losing rows");
        server.LimitFiles("unlimited");
        await FeedAsync(150, 150);
        await server.HearAsync("is written again");
        Assert.Equal(2, await server.EndAsync());

        var rows = File.ReadLines(log).Select(row => row.Split(',')).ToList();
        Assert.Single(rows.DistinctBy(row => row.Length));
        var numbers = rows.Skip(1).Select(row => int.Parse(row[1], CultureInfo.InvariantCulture)).ToList();
        Assert.Equal((0, 299), (numbers[0], numbers[^1]));
        Assert.Equal(numbers.Distinct().Order(), numbers);
        Assert.Contains($"lacks {300 - numbers.Count} of its 300 rows", server.Said, StringComparison.Ordinal);
        Assert.Equal(expected[..20], Rig.Decode($"{log}.betz", log, "targets")[..20]);

        async Task FeedAsync(int first, int count)
        {
            foreach (var bin in Enumerable.Range(first, count))
            {
                Assert.Equal(expected[bin], await server.AskAsync(rig.Plain(bin, labelled: true)));
            }
        }
    }

    [FactNeeding(Need.Linux)]
    public async Task A_checkpoint_without_room_is_written_once_there_is_some()
    {
        using var rig = new Rig();
        using var server = await ToolProcess.ServeAsync(rig.ModelPath, "--checkpoint", rig.Folder["live.betz"]);
        server.LimitFiles("500");
        await server.AskAsync("""{"control":"checkpoint"}""");
        await server.HearAsync("A checkpoint was not written");
        Assert.Contains("\"saved\":null", await server.AskAsync("""{"control":"checkpoint"}"""), StringComparison.Ordinal);
        server.LimitFiles("unlimited");
        await server.HearAsync("again");
        Assert.Equal(2, Directory.GetFiles(rig.Folder["live.betz.history"], "*.betz").Length);
        Assert.Equal(0, await server.EndAsync());
    }

    [Theory]
    [InlineData(300, 40)]
    [InlineData(300, 6)]
    [InlineData(17_000, 40)]
    public async Task A_log_with_a_cut_last_row_replays_and_another_table_is_refused(int bins, int cut)
    {
        using var rig = new Rig("wiener", bins);
        var log = rig.Folder["log.csv"];
        await using (var served = await Served.StartAsync(rig.Model, new() { LogPath = log }))
        {
            using var socket = await served.ConnectAsync();
            await socket.PredictAllAsync(rig.Bins.Select(bin => $"{rig.Json(bin)[..^1]},\"trial\":\"left\"}}"));
        }

        var whole = Rig.Decode($"{log}.betz", log, "none");
        var text = (await File.ReadAllTextAsync(log))[..^cut];
        await File.WriteAllTextAsync(log, text);
        Assert.Equal(whole[..^1], Rig.Decode($"{log}.betz", log, "none"));
        foreach (var command in new[] { "decode", "eval" })
        {
            var outcome = Rig.Betz(command, $"{log}.betz", log);
            Assert.Equal(0, outcome.ExitCode);
            Assert.Contains("last row was cut off", outcome.Error, StringComparison.Ordinal);
        }

        await File.WriteAllTextAsync(log, text.Replace("seq", "row", StringComparison.Ordinal));
        Assert.Equal(2, Rig.Betz("decode", $"{log}.betz", log).ExitCode);
    }

    private static string[] Words(string command, Rig rig) =>
    [
        .. command.Split(' ').Select(word => word switch
        {
            "MODEL" => rig.ModelPath,
            "DATA" => rig.Data.WriteCsv(rig.Folder["data.csv"]),
            _ => word.StartsWith("OUT", StringComparison.Ordinal) ? rig.Folder[word] : word,
        }),
    ];
}
