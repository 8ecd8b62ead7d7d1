using System.Text.Json.Nodes;
using Betz.Evaluation;

namespace Betz.Live.Tests;

public class GuardedServerTests
{
    [Fact]
    public async Task A_stuck_frame_is_told_in_the_log_and_by_eval_and_decode_and_the_operator_can_switch_the_guard()
    {
        using var rig = new Rig();
        var options = Served.Adapting(Adaptation.Inputs) with { LogPath = rig.Folder["log.csv"] };
        var predictions = new List<string>();
        await using (var served = await Served.StartAsync(rig.Model, options))
        {
            using var socket = await served.ConnectAsync();
            Assert.Contains("nothing", (string)(await socket.AskAsync("""{"control":"accept"}"""))["error"]!);
            Assert.Contains(
                "learning, hold, off", (string)(await socket.AskAsync("""{"control":"guard","mode":"on"}"""))["error"]!);
            await served.ControlAsync("guard?mode=hold");
            foreach (var bin in rig.Bins)
            {
                predictions.Add(await socket.PredictAsync(rig.Json(bin is >= 100 and < 200 ? 100 : bin)));
            }
        }

        Assert.All(predictions[120..200], prediction => Assert.Equal("0,0", prediction));
        Assert.DoesNotContain("0,0", predictions[240..]);
        var told = File.ReadLines(rig.Folder["log.csv"]).Where(row => row.EndsWith('"')).ToArray();
        Assert.Collection(
            told, row => Assert.Matches("signal_stuck: .*Check the amplifier", row), row => Assert.Contains("signal_back", row));

        string[] replay = [rig.Folder["log.csv.betz"], rig.Folder["log.csv"], "--adapt", "inputs", "--json"];
        Assert.Equal(predictions, Rig.Decode(replay[0], replay[1], "inputs", "--guard", "hold"));
        foreach (var command in (string[][])[["eval"], ["decode", "-o", rig.Folder["out.csv"]]])
        {
            var outcome = Rig.Betz([.. command, .. replay]);
            var guard = JsonNode.Parse(outcome.Output)!["guard"]!;
            Assert.Equal(["signal_stuck", "signal_back"], guard["events"]!.AsArray().Select(one => (string)one!["event"]!));
            Assert.InRange((int)guard["withheld_bins"]!, 95, 130);
            Assert.Contains("Check the amplifier", outcome.Error);
            Assert.Empty(
                JsonNode.Parse(Rig.Betz([.. command, .. replay, "--guard", "off"]).Output)!["guard"]!["events"]!.AsArray());
        }
    }

    [FactNeeding(Need.Python | Need.Linux)]
    public void A_short_soak_with_faults_and_a_kill_ends_as_a_clean_run_does()
    {
        var script = Path.Combine(Paths.Repository, "benchmarks", "soak.py");
        var tool = Path.Combine(AppContext.BaseDirectory, "Betz.Cli.dll");
        var outcome = ChildProcess.Run(Needs.Python, script, "--hours", "0.6", "--", "dotnet", tool);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var report = JsonNode.Parse(outcome.Output)!;
        var (clean, troubled) = ((double)report["clean"]!["r2"]![3]!, (double)report["troubled"]!["r2"]![3]!);
        Assert.InRange(clean, 0.8, 1);
        Assert.InRange(troubled, clean - 0.05, 1);
        Assert.InRange((int)report["troubled"]!["troubles"]!["kill"]!, 1, 10);
        Assert.InRange(report["troubled"]!["troubles"]!.AsObject().Count, 4, 10);
    }
}
