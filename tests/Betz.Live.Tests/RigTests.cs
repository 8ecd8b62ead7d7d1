using System.Globalization;
using System.Net;
using System.Net.WebSockets;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Live.Web;
using Betz.Models;
using Betz.Running;
using Betz.Training;

namespace Betz.Live.Tests;

/// <summary>What a rig needs of the server beyond a prediction for each bin.</summary>
public sealed class RigTests
{
    private static readonly LiveOptions Learning = Served.Adapting(Adaptation.Targets);

    [Fact]
    public async Task Another_client_s_late_labels_teach_and_the_log_replays()
    {
        using var rig = new Rig();
        var policy = Learning.Policy with { LabelDelay = TimeSpan.FromSeconds(1), Guard = Guard.Off };
        var predictions = new List<string>();
        await using (var served = await Served.StartAsync(rig.Model, new() { Policy = policy, LogPath = rig.Folder["log.csv"] }))
        {
            using var acquisition = await served.ConnectAsync();
            using var task = await served.ConnectAsync();
            foreach (var bin in rig.Bins)
            {
                predictions.Add(await acquisition.PredictAsync(rig.Json(bin, labelled: false)));
                Assert.True(bin < 20 || (bool)(await task.AskAsync(rig.Label(bin - 20)))["learned"]!);
            }

            await task.AskAsync(rig.Label(278));
            Assert.Equal(1, served.Loop.Counters[Counter.StaleLabels]);
        }

        Assert.NotEqual(rig.Decoded("inputs"), predictions);
        Assert.Equal(
            predictions,
            Rig.Decode(rig.Folder["log.csv.betz"], rig.Folder["log.csv"], "targets", "--label-delay", "1s", "--guard", "off"));
    }

    [Fact]
    public async Task The_rig_s_own_keys_reach_the_reply_and_the_log_with_the_time_of_day()
    {
        using var rig = new Rig(bins: 30);
        const string Own = "\"trial\":7, \"note\":\"=1,\\\"a\\\"\",\n\"timestamp\":{\"s\":[1.50,2]}";
        var start = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        await using (var served = await Served.StartAsync(rig.Model, Learning with { LogPath = rig.Folder["log.csv"] }))
        {
            using var socket = await served.ConnectAsync();
            foreach (var bin in rig.Bins)
            {
                var reply = await socket.AskAsync($"{{{Own},{rig.Json(bin, labelled: false)[1..]}");
                Assert.Equal(
                    (7, "=1,\"a\"", 1.5), ((int)reply["trial"]!, (string)reply["note"]!, (double)reply["timestamp"]!["s"]![0]!));
                Assert.True((bool)(await socket.AskAsync($"{{\"hit\":true,{rig.Label(bin)[1..]}"))["hit"]!);
            }

            Assert.Equal(7, (int)(await socket.AskAsync("""{"counts":[[1],2],"trial":7}"""))["trial"]!);
        }

        var lines = File.ReadAllLines(rig.Folder["log.csv"]);
        const string Cells = """ ,"{""trial"":7,""note"":""=1,\""a\"" "",""timestamp"":{""s"":[1.50,2]}}","{""hit"":true}", """;
        Assert.EndsWith(Cells.Replace(" ", "", StringComparison.Ordinal), lines[^1], StringComparison.Ordinal);
        var clock = lines[1].Split(',')[Array.IndexOf(lines[0].Split(','), "wall_clock")];
        Assert.InRange(double.Parse(clock, CultureInfo.InvariantCulture), start, start + 600);
        Assert.Equal(rig.Decoded("targets"), Rig.Decode(rig.Folder["log.csv.betz"], rig.Folder["log.csv"], "targets"));
    }

    [Theory]
    [InlineData("targets", false)]
    [InlineData("Target", false)]
    [InlineData("rewrad", false)]
    [InlineData("seqq", false)]
    [InlineData("rest", false)]
    [InlineData("prediction", false)]
    [InlineData("sec", true)]
    [InlineData("target_id", true)]
    [InlineData("t", true)]
    public async Task A_near_miss_of_a_known_key_is_refused(string key, bool passes)
    {
        await using var served = await Served.StartAsync(Simulated.Model("wiener", channels: 1));
        using var socket = await served.ConnectAsync();
        var reply = await socket.AskAsync($$"""{"counts":[1],"{{key}}":1}""");
        Assert.Equal(passes, reply["error"] is null);
        Assert.Equal(passes ? 1 : 0, served.Loop.Counters[Counter.Bins]);
    }

    [Fact]
    public async Task A_null_count_is_a_missing_channel_and_a_masked_one_is_left_out()
    {
        using var rig = new Rig(bins: 60);
        var gappy = rig.Data.Changed(input: (_, channel, count) => channel == 1 ? float.NaN : count);
        var expected = rig.Model.Clone().Steps(gappy, 0, gappy.Bins, learn: false).Chunk(2).Select(row => Rig.Row(row)).ToList();
        await using var served = await Served.StartAsync(rig.Model);
        using var socket = await served.ConnectAsync();
        Assert.Equal(expected, await AllAsync(bin => $"{{\"counts\":[{Rig.Row(gappy.Input(bin)).Replace("NaN", "null")}]}}"));
        await served.ControlAsync("mask?channels=2");
        Assert.Equal(expected, await AllAsync(bin => rig.Json(bin)));
        Assert.Equal("masked", (string)(await served.HealthAsync())["channel_states"]![1]!);
        Assert.Contains("25", (string)(await socket.AskAsync("""{"control":"mask","channels":[1,25]}"""))["error"]!);
        await socket.AskAsync("""{"control":"unmask"}""");
        Assert.Equal(rig.Decoded("none"), await AllAsync(bin => rig.Json(bin)));

        async Task<List<string>> AllAsync(Func<int, string> message)
        {
            await served.ControlAsync("reset");
            return await socket.PredictAllAsync(rig.Bins.Select(message));
        }
    }

    [Fact]
    public async Task The_output_stage_is_set_by_message_and_by_route_and_kept_in_the_checkpoint()
    {
        using var rig = new Rig("wiener", bins: 1);
        var plain = rig.Model.Clone().Steps(rig.Data, 0, 1, learn: false);
        await using var served = await Served.StartAsync(rig.Model, new() { CheckpointPath = rig.Folder["live.betz"] });
        using var socket = await served.ConnectAsync();
        await socket.AskAsync("""{"control":"output","gain":4,"max_speed":1e-9}""");
        await served.Http.PostAsync("control/output", new StringContent("""{"max_speed":null}"""));
        Assert.Equal(HttpStatusCode.Conflict, (await served.Http.PostAsync("control/output?gain=-1", null)).StatusCode);
        Assert.Equal([4 * plain[0], 4 * plain[1]], (await socket.AskAsync(rig.Json(0)))["prediction"].Numbers());
        await served.ControlAsync("output?smoothing=80ms");
        await served.ControlAsync("checkpoint");
        Assert.Equal(new() { Gain = 4, Smoothing = TimeSpan.FromMilliseconds(80) }, Model.Load(rig.Folder["live.betz"]).Output);
    }

    [Fact]
    public async Task A_reload_swaps_in_the_file_or_says_why_not_and_can_be_rolled_back()
    {
        using var rig = new Rig(bins: 40);
        var before = rig.Decoded("none");
        await using var served = await Served.StartAsync(rig.Model, new() { Reopen = () => Model.Load(rig.ModelPath) });
        using var socket = await served.ConnectAsync();
        Simulated.Model("wiener", channels: 5).Save(rig.ModelPath);
        Assert.Contains("5 channels", (string)(await socket.AskAsync("""{"control":"reload"}"""))["error"]!);
        Assert.Equal(before, await socket.PredictAllAsync(rig.Bins.Select(bin => rig.Json(bin))));

        var other = Simulated.Model("kalman");
        Trainer.Train(other, [Simulated.Recording(600)]);
        other.Save(rig.ModelPath);
        await served.ControlAsync("reload");
        Assert.Equal(rig.Decoded("none"), await socket.PredictAllAsync(rig.Bins.Select(bin => rig.Json(bin))));
        await served.ControlAsync("rollback");
        Assert.Equal(before, await socket.PredictAllAsync(rig.Bins.Select(bin => rig.Json(bin))));
    }

    [Fact]
    public async Task A_reset_gives_the_predictions_that_are_owed()
    {
        using var rig = new Rig("rtnet", bins: 60);
        await using var served = await Served.StartAsync(rig.Model);
        using var socket = await served.ConnectAsync();
        var given = await socket.PredictAllAsync(rig.Bins.Select(bin => rig.Json(bin)));
        var owed = (await socket.AskAsync("""{"control":"reset"}"""))["owed"]!.AsArray();
        Assert.Equal(rig.Bins.TakeLast(rig.Model.LatencyBins), owed.Select(one => (int)one!["for"]!));
        var paid = owed.Select(one => Rig.Row(one!["prediction"].Numbers()));
        Assert.Equal(rig.Decoded("none"), given.Skip(owed.Count).Concat(paid));
    }

    [Fact]
    public async Task A_flooding_client_gives_up_the_thread_that_reads_other_sockets()
    {
        using var loop = new LiveLoop(Simulated.Model("wiener", channels: 1), new());
        using var flood = new Flood();
        var running = new StreamSocket(loop, flood).RunAsync();
        var gaveUpInTime = !flood.RanDry;
        flood.Abort();
        await running;
        Assert.True(gaveUpInTime);
    }

    /// <summary>A socket that has its next bin ready as soon as the last is answered, so that no read of it ever waits.</summary>
    private sealed class Flood : WebSocket
    {
        private readonly SemaphoreSlim answered = new(1);
        private volatile bool ended;
        private int left = 1_000_000;

        public bool RanDry => left <= 0;

        public override WebSocketCloseStatus? CloseStatus => null;

        public override string? CloseStatusDescription => null;

        public override WebSocketState State => WebSocketState.Open;

        public override string? SubProtocol => null;

        public override Task<WebSocketReceiveResult> ReceiveAsync(ArraySegment<byte> buffer, CancellationToken cancellationToken)
        {
            answered.Wait(cancellationToken);
            buffer[0] = (byte)'1';
            var type = ended || --left <= 0 ? WebSocketMessageType.Close : WebSocketMessageType.Text;
            return Task.FromResult(new WebSocketReceiveResult(1, type, endOfMessage: true));
        }

        public override Task SendAsync(
            ArraySegment<byte> buffer, WebSocketMessageType messageType, bool endOfMessage, CancellationToken cancellationToken) =>
            Task.FromResult(answered.Release());

        public override void Abort() => ended = true;

        public override Task CloseAsync(WebSocketCloseStatus closeStatus, string? statusDescription, CancellationToken cancellationToken) =>
            Task.CompletedTask;

        public override Task CloseOutputAsync(
            WebSocketCloseStatus closeStatus, string? statusDescription, CancellationToken cancellationToken) => Task.CompletedTask;

        public override void Dispose() => answered.Dispose();
    }
}
