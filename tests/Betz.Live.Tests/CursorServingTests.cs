using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Models;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Live.Tests;

/// <summary>The cursor, the click and a calibration block, through the server and the tool.</summary>
public sealed class CursorServingTests
{
    private static readonly LiveOptions Pointing =
        new() { Policy = new() { Adaptation = Adaptation.Cursor, Workspace = [0, 0, 100, 100] } };

    [Fact]
    public async Task What_the_cursor_taught_replays_from_the_log_and_rolls_back()
    {
        using var rig = new Rig("kalman", bins: 900);
        var predictions = new List<string>();
        await using (var served = await Served.StartAsync(rig.Model, Pointing with { LogPath = rig.Folder["log.csv"] }))
        {
            using var socket = await served.ConnectAsync();
            foreach (var bin in rig.Bins)
            {
                predictions.Add(await PointAsync(bin));
                if (bin is 200 or 260 or 500)
                {
                    await served.ControlAsync(bin switch { 200 => "freeze", 260 => "resume", _ => "reset" });
                }
            }

            await served.ControlAsync("rollback");
            await served.ControlAsync("freeze");
            Assert.Equal(rig.Decoded("none"), await socket.PredictAllAsync(rig.Bins.Select(bin => rig.Json(bin))));

            // In turn: JSON with the counts, a message of its own, plain text, and binary.
            async Task<string> PointAsync(int bin)
            {
                float[] cursor = [50 + (30 * MathF.Cos(bin / 20f)), 50 + (30 * MathF.Sin(bin / 20f))];
                float[]? goal = bin is > 600 and < 700 ? [20, 70] : null;
                float[] values = [.. rig.Data.Input(bin), .. cursor, .. goal ?? []];
                switch (bin % 4)
                {
                    case 0:
                        return await socket.PredictAsync(JsonSerializer.Serialize(new { counts = values[..24], cursor, goal }));
                    case 1:
                        var prediction = await socket.PredictAsync(rig.Json(bin));
                        var reply = await socket.AskAsync(JsonSerializer.Serialize(new { cursor, goal }));
                        Assert.Equal(bin is <= 200 or > 260, (bool)reply["learned"]!);
                        return prediction;
                    case 2:
                        await socket.SayAsync(Rig.Row(values));
                        return System.Text.Encoding.UTF8.GetString(await socket.HearAsync());
                    default:
                        var bytes = await socket.AskAsync(bin, values);
                        return Rig.Row([BitConverter.ToSingle(bytes, 8), BitConverter.ToSingle(bytes, 12)]);
                }
            }
        }

        var replayed = Rig.Decode(rig.Folder["log.csv.betz"], rig.Folder["log.csv"], "cursor", "--workspace=0,0,100,100");
        Assert.NotEqual(rig.Decoded("none")[^1], predictions[^1]);
        Assert.Equal(predictions, replayed[..900]);
    }

    [FactNeeding(Need.Shared)]
    public void A_real_closed_loop_recovers_from_its_instability()
    {
        using var folder = new ScratchFolder();
        Rig.Betz("train", Paths.Shared("data/closed_loop/before.npz"), "-o", folder["m.betz"]);
        foreach (var (goals, least) in new (string[], double)[] { ([], 0.66), (["--goal", "goal"], 0.68) })
        {
            var result = JsonNode.Parse(Rig.Betz(
            [
                "eval", folder["m.betz"], Paths.Shared("data/closed_loop/after.npz"), "--adapt", "cursor", "--cursor", "cursor",
                .. goals, "--skip", "440s", "--workspace=-150,-150,150,150", "--json",
            ]).Output)!;
            Assert.InRange((double)result["score"]!["r2"]!, least, 1);
            Assert.InRange((double)result["control"]!["r2"]!, -100, 0.15);
        }
    }

    [Fact]
    public async Task A_click_fires_once_for_each_selection_and_the_gain_leaves_it_alone()
    {
        using var rig = new Rig("wiener");
        var source = Simulated.Recording(3000).Changed(input: (bin, c, count) => c < 6 && Selects(bin) ? count + 5 : count);
        var lines = File.ReadLines(source.WriteCsv(rig.Folder["plain.csv"]));
        File.WriteAllLines(rig.Folder["click.csv"], lines.Select((line, row) => line + (row == 0 ? ",select" : Selects(row - 1) ? ",1" : ",0")));
        string[] train = ["train", rig.Folder["click.csv"], "--inputs", "ch*", "--targets", string.Join(',', source.TargetNames)];
        Assert.Contains("must be 1 while", Rig.Betz([.. train, "--click", "1"]).Error, StringComparison.Ordinal);
        Rig.Betz([.. train, "--click", "select", "--decoder", "wiener", "--gain", "3", "-o", rig.ModelPath]);

        await using var served = await Served.StartAsync(Model.Load(rig.ModelPath), Pointing);
        using var socket = await served.ConnectAsync();
        Assert.Equal(Enumerable.Range(0, 10), await ClicksAsync());
        await served.ControlAsync("output?click_hold_off=3s");
        Assert.Equal([1, 3, 5, 7, 9], await ClicksAsync());

        async Task<List<int>> ClicksAsync()
        {
            var clicks = new List<int>();
            for (var bin = 0; bin < 400; bin++)
            {
                var reply = await socket.AskAsync($$"""{"counts":[{{Rig.Row(source.Input(bin))}}],"cursor":[50,50]}""");
                Assert.Equal((bool)reply["clicked"]! ? 1 : 0, reply["prediction"].Numbers()[2]);
                clicks.AddRange((bool)reply["clicked"]! ? [Selects(bin) ? bin / 40 : -1] : []);
            }

            return clicks;
        }

        static bool Selects(int bin) => bin % 40 >= 30;
    }

    [Theory]
    [InlineData("kalman", false, "better")]
    [InlineData("cascade", false, "better")]
    [InlineData("kalman", true, "dropped")]
    public async Task A_calibration_block_takes_over_only_if_it_is_better(string decoder, bool unrelated, string state)
    {
        var population = new SimulatedPopulation(Simulated.Channels, Simulated.BinSeconds, 1);
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [population.Record(1500)], new TrainingOptions { Epochs = 2 });
        population.Remap(1);
        var (block, later) = (population.Record(1200), population.Record(500));
        var before = Evaluator.Evaluate(model, later).Score.R2;
        await using var served = await Served.StartAsync(model);
        using var socket = await served.ConnectAsync();
        await socket.AskAsync("""{"control":"recalibrate","duration":"1min"}""");
        Assert.Contains("under way", (string)(await socket.AskAsync("""{"control":"recalibrate"}"""))["error"]!);
        for (var bin = 0; bin < block.Bins; bin++)
        {
            await socket.AskAsync(bin, [.. block.Input(bin), .. (unrelated ? later.Target(bin % 500) : block.Target(bin))]);
        }

        await served.Loop.Recalibration!.Outcome.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(state, (string)(await served.HealthAsync())["recalibration"]!["state"]!);
        await socket.AskAsync(0, block.Input(0).ToArray());
        var after = Evaluator.Evaluate(model, later).Score.R2;
        Assert.True(unrelated ? after == before : after > Math.Max(0.4, before + 0.3), $"{before} to {after}");
    }
}
