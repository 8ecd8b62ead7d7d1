using Betz.Models;
using Betz.Storage;

namespace Betz.Live.Tests;

/// <summary>What outlasts a killed server, and what must not.</summary>
public sealed class RestartTests
{
    [FactNeeding(Need.Shell)]
    public async Task A_second_server_is_refused_until_the_first_is_killed()
    {
        using var rig = new Rig();
        string[] arguments = [rig.ModelPath, "--checkpoint", rig.Folder["live.betz"], "--resume"];
        File.CreateSymbolicLink(rig.Folder["link.betz"], rig.Folder["live.betz"]);
        using (var first = await ToolProcess.ServeAsync(arguments))
        {
            foreach (var name in new[] { "live.betz", "link.betz" })
            {
                using var second = new ToolProcess(
                    "exec \"$@\"", "serve", "--stdio", rig.ModelPath, "--checkpoint", rig.Folder[name]);
                await second.AssertFailsAsync("Another server");
            }

            Assert.False(File.Exists(rig.Folder["live.betz"]));
        }

        using var third = await ToolProcess.ServeAsync(arguments);
        Assert.Equal(0, await third.EndAsync());
        Assert.False(File.Exists(rig.Folder["live.betz.lock"]));
    }

    [FactNeeding(Need.Shell)]
    public async Task A_freeze_and_the_operator_s_checkpoint_outlast_a_kill()
    {
        using var rig = new Rig(bins: 40);
        var saved = rig.Folder["live.betz"];
        string[] arguments = [rig.ModelPath, "--adapt", "targets", "--checkpoint", saved, "--resume"];
        using (var first = await ToolProcess.ServeAsync(arguments))
        {
            Assert.Contains($"\"saved\":\"{saved}\"", await first.AskAsync("""{"control":"checkpoint"}"""));
            await Served.UntilAsync(() => File.Exists(saved));
            var then = await File.ReadAllBytesAsync(saved);
            foreach (var bin in rig.Bins)
            {
                await first.AskAsync(rig.Json(bin));
            }

            await first.AskAsync("""{"control":"freeze"}""");
            await Served.UntilAsync(() => !File.ReadAllBytes(saved).SequenceEqual(then));
        }

        var untaught = rig.Decoded("none")[0];
        using (var second = await ToolProcess.ServeAsync(arguments))
        {
            await second.HearAsync("Learning is frozen, as it was");
            Assert.NotEqual(untaught, await second.AskAsync(rig.Plain(0)));
            Assert.Contains("\"learned\":false", await second.AskAsync(rig.Json(1)));
            await second.AskAsync("""{"control":"rollback"}""");
            Assert.Equal(untaught, await second.AskAsync(rig.Plain(0)));
            await second.AskAsync("""{"control":"resume"}""");
            Assert.Equal(0, await second.EndAsync());
        }

        using var third = await ToolProcess.ServeAsync(arguments);
        Assert.Contains("\"learned\":true", await third.AskAsync(rig.Json(0)));
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "index.json")]
    [InlineData(true, "2.betz")]
    public async Task A_history_that_is_another_session_s_or_damaged_is_left_alone(bool resumes, string damaged)
    {
        using var rig = new Rig();
        var (saved, folder) = (rig.Folder["live.betz"], rig.Folder["live.betz.history"]);
        await using (var first = await Served.StartAsync(rig.Model, new() { CheckpointPath = saved }))
        {
            await first.ControlAsync("checkpoint");
        }

        await File.WriteAllTextAsync(resumes ? Path.Combine(folder, damaged) : saved, "[1]");
        await using var second = await Served.StartAsync(rig.Model, new() { CheckpointPath = saved, Resumes = resumes });
        Assert.Single(second.Loop.Checkpoints.History);
        await Served.UntilAsync(() => second.Loop.Notices.Recent.Count == (resumes ? 1 : 0));
        await second.ControlAsync("checkpoint");
        Assert.Equal(["2.betz", "4.betz"], Directory.GetFiles(folder, "*.betz").Select(Path.GetFileName).Order());
    }

    [FactNeeding(Need.Shell)]
    public async Task A_dead_writer_s_temporary_file_is_removed_and_a_live_one_s_is_not()
    {
        using var rig = new Rig("wiener");
        var (dead, live) = (TemporaryFiles.NameIn(rig.Folder.Root), TemporaryFiles.NameIn(rig.Folder.Root));
        var (justMade, foreign) = (TemporaryFiles.NameIn(rig.Folder.Root), rig.Folder[".betz-notes.tmp"]);
        await File.WriteAllTextAsync(dead, "half a model");
        await File.WriteAllTextAsync(foreign, "not ours");
        await File.WriteAllTextAsync(justMade, "");
        await using var writing = TemporaryFiles.Create(live);
        writing.WriteByte(1);
        await writing.FlushAsync();
        File.SetLastWriteTimeUtc(writing.SafeFileHandle, DateTime.UtcNow.AddDays(-2));

        using var server = await ToolProcess.ServeAsync(rig.ModelPath, "--checkpoint", rig.Folder["live.betz"]);
        Assert.Equal(0, await server.EndAsync());
        Assert.Equal([false, true, true, true], new[] { dead, live, justMade, foreign }.Select(File.Exists));
        Assert.Equal("wiener", Model.Load(rig.Folder["live.betz"]).DecoderName);
    }
}
