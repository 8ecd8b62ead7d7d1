using System.Net.WebSockets;
using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Health;
using Betz.Live.Loop;
using Betz.Recordings;
using Betz.Running;
using Betz.Training;

namespace Betz.Live.Tests;

/// <summary>Each fault shows in the status, the metrics and the notices, and ends with its cause.</summary>
public sealed class StatusTests
{
    private const int Channels = 96, Trained = 600;
    private static readonly Recording Day = Simulated.Recording(3000, channels: Channels);

    [Fact]
    public async Task A_clean_run_learns_with_no_alarm_but_not_before_its_first_bin()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Targets);
        Assert.Equal("No bin has come yet.", (string?)(await feed.ExpectWellAsync(learning: false))["paused"]);
        await feed.SendAsync(600);
        var health = await feed.ExpectWellAsync(learning: true);
        Assert.Null(health["paused"]);
        Assert.Equal("learning", (string?)health["guard"]);
        Assert.Empty(health["notices"]!.AsArray());
        Assert.All(States(health), state => Assert.Equal("ok", state));
        Assert.Contains("betz_alarm{fault=\"signal_silent\"} 0\n", await feed.MetricsAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_unplugged_array_is_an_alarm_and_a_pause()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Inputs, "kalman");
        await feed.SendAsync(100);
        await feed.SendAsync(40, (_, _) => 0);
        Assert.Contains("silent", (string?)(await feed.ExpectAsync("signal_silent", "fallen silent"))["paused"]);
        Assert.DoesNotContain("betz_withheld_total 0\n", await feed.MetricsAsync(), StringComparison.Ordinal);
        await feed.SendAsync(100);
        await feed.ExpectWellAsync(learning: true);
    }

    [Theory]
    [InlineData(Guard.Learning)]
    [InlineData(Guard.Off)]
    public async Task Channels_dead_from_the_start_are_an_alarm_until_they_are_repaired(Guard guard)
    {
        await using var feed = await Feed.StartAsync(Adaptation.Targets, guard: guard);
        await feed.SendAsync(600, (channel, count) => channel < 20 ? 0 : count);
        var health = await feed.ExpectAsync("dead_channels", "silent, stuck or missing", learning: true);
        Assert.Equal(Enumerable.Range(0, Channels).Select(channel => channel < 20 ? "silent" : "ok"), States(health));
        await feed.SendAsync(60);
        Assert.All(States(await feed.ExpectWellAsync(learning: true)), state => Assert.Equal("ok", state));
    }

    [Fact]
    public async Task A_few_dead_channels_are_a_remark()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Inputs);
        await feed.SendAsync(300, (channel, count) => channel < 2 ? float.NaN : count);
        var remark = Assert.Single((await feed.ExpectWellAsync(learning: true))["remarks"]!.AsArray())!;
        Assert.Contains("2 channels", (string?)remark["symptom"]);
    }

    [Fact]
    public async Task A_channel_is_high_against_its_training_from_the_start_and_clears()
    {
        await using var feed = await Feed.StartAsync(Adaptation.None);
        await feed.SendAsync(300, (channel, count) => channel == 5 ? 8 * count : count);
        Assert.Equal("high", States(await feed.Served.HealthAsync())[5]);
        await feed.SendAsync(300);
        Assert.Equal("ok", States(await feed.Served.HealthAsync())[5]);
    }

    [Theory]
    [InlineData(Adaptation.Targets, "cascade", "No target is arriving")]
    [InlineData(Adaptation.Reward, "banditron", "No reward is arriving")]
    public async Task Absent_labels_are_a_pause_and_then_an_alarm(Adaptation adaptation, string decoder, string words)
    {
        await using var feed = await Feed.StartAsync(adaptation, decoder);
        await feed.SendAsync(20);
        await feed.SendAsync(60, labelled: false);
        Assert.Contains(words, (string?)(await feed.ExpectWellAsync(learning: false))["paused"]);
        await feed.SendAsync(200, labelled: false);
        await feed.ExpectAsync("no_labels", words);
        await feed.Served.ControlAsync("freeze");
        await feed.ExpectWellAsync(learning: false);
        await feed.Served.ControlAsync("resume");
        await feed.SendAsync(5);
        await feed.ExpectWellAsync(learning: true);
    }

    [Fact]
    public async Task An_absent_cursor_is_an_alarm_that_targets_do_not_end()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Cursor, "kalman");
        await feed.SendAsync(220, labelled: false);
        await feed.ExpectAsync("no_labels", "No cursor is arriving");
        await feed.Socket.AskAsync("""{"target":[0,0]}""");
        Assert.Equal("no_labels", (string?)(await feed.Served.HealthAsync())["alarms"]![0]!["fault"]);
        await feed.Socket.AskAsync("""{"cursor":[0,0]}""");
        await feed.ExpectWellAsync(learning: true);
    }

    [Fact]
    public async Task Labels_that_are_all_late_are_told_from_absent_ones()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Targets);
        for (var round = 0; round < 11; round++)
        {
            await feed.SendAsync(20, labelled: false);
            await feed.Socket.AskAsync($$"""{"seq":{{20 * round}},"target":[0,0]}""");
        }

        await feed.ExpectAsync("no_labels", "too late");
        await feed.SendAsync(50, labelled: false);
        Assert.Contains("No target is arriving", (string?)(await feed.Served.HealthAsync())["paused"]);
    }

    [Fact]
    public async Task Suspect_labels_are_a_pause_and_are_not_called_absent()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Targets);
        await feed.SendAsync(1200);
        feed.LabelGain = -1;
        await feed.SendAsync(300);
        Assert.Single((await feed.ExpectAsync("suspect_labels", "contradict"))["alarms"]!.AsArray());
    }

    [Theory]
    [InlineData("1,2,3", "96")]
    [InlineData("""{"count":[1,2,3]}""", "counts")]
    public async Task Bins_that_are_all_refused_say_why(string message, string words)
    {
        await using var feed = await Feed.StartAsync(Adaptation.Inputs);
        for (var sent = 0; sent < 5; sent++)
        {
            await feed.Socket.AskAsync(message);
        }

        await feed.ExpectAsync("bins_refused", words);
        await feed.SendAsync(1);
        await feed.ExpectWellAsync(learning: true);
    }

    [Fact]
    public async Task A_feed_that_stopped_says_when()
    {
        await using var feed = await Feed.StartAsync(Adaptation.Inputs);
        await feed.SendAsync(20);
        var last = feed.Served.Loop.Board.Ring[19].Arrived;
        await Served.UntilAsync(() => feed.Served.Loop.Session.Feed.Stopped is not null);
        await feed.ExpectAsync("feed_stopped", $"{last:HH':'mm':'ss} UTC");
        await feed.SendAsync(1);
        await feed.ExpectWellAsync(learning: true);
        await feed.HearAsync("The feed is back.");
    }

    [Fact]
    public async Task A_lasting_alarm_of_the_monitor_has_its_latest_reading()
    {
        await using var feed = await Feed.StartAsync(Adaptation.None, guard: Guard.Off);
        var window = HealthMonitor.WindowBinsOf(feed.Served.Loop.Runner.Model);
        await feed.SendAsync(window + 1, (_, count) => 50 * (count + 1));
        await feed.ExpectAsync("saturation", $"by bin {window}:");
        await feed.SendAsync(window, (_, count) => 50 * (count + 1));
        Assert.Contains($"by bin {2 * window}:", (await feed.Served.HealthAsync())["alarms"]!.ToJsonString());
    }

    private static string[] States(JsonNode health) => [.. health["channel_states"]!.AsArray().Select(state => (string)state!)];

    /// <summary>A server of a model trained on the start of the day, and a client that sends the rest.</summary>
    private sealed class Feed(Served served, WebSocket socket) : IAsyncDisposable
    {
        private int sent;

        public float LabelGain { get; set; } = 1;

        public Served Served => served;

        public WebSocket Socket => socket;

        public static async Task<Feed> StartAsync(Adaptation adaptation, string decoder = "cascade", Guard guard = Guard.Learning)
        {
            var model = Simulated.Model(decoder, channels: Channels);
            Trainer.Train(model, [Simulated.Recording(Trained, channels: Channels)], new TrainingOptions { Epochs = 1 });
            var policy = new RunPolicy { Adaptation = adaptation, Guard = guard };
            policy = adaptation == Adaptation.Cursor ? policy with { Workspace = [-1, -1, 1, 1] } : policy;
            var options = new LiveOptions { Policy = policy };
            var served = await Served.StartAsync(model, options);
            return new Feed(served, await served.ConnectAsync());
        }

        public async Task SendAsync(int bins, Func<int, float, float>? change = null, bool labelled = true)
        {
            for (var end = sent + bins; sent < end; sent++)
            {
                var counts = Day.Input(Trained + sent).ToArray().Select((count, at) => change?.Invoke(at, count) ?? count);
                var target = Day.Target(Trained + sent).ToArray().Select(value => LabelGain * value);
                await socket.AskAsync(sent, [.. counts, .. labelled ? target : []]);
            }
        }

        public Task<string> MetricsAsync() => served.Http.GetStringAsync("metrics");

        public Task HearAsync(string words) =>
            Served.UntilAsync(() => served.Loop.Notices.Recent.Any(notice => notice.Contains(words, StringComparison.Ordinal)));

        public async Task<JsonNode> ExpectAsync(string fault, string words, bool learning = false)
        {
            var health = await served.HealthAsync();
            var alarm = Assert.Single(health["alarms"]!.AsArray(), one => (string?)one!["fault"] == fault)!;
            Assert.Contains(words, (string?)alarm["symptom"]);
            Assert.NotEmpty((string)alarm["remedy"]!);
            Assert.Equal(("degraded", learning), ((string)health["status"]!, (bool)health["learning"]!));
            Assert.Contains($"betz_alarm{{fault=\"{fault}\"}} 1\n", await MetricsAsync(), StringComparison.Ordinal);
            await HearAsync($"{alarm["symptom"]} {alarm["remedy"]}");
            return health;
        }

        public async Task<JsonNode> ExpectWellAsync(bool learning)
        {
            var health = await served.HealthAsync();
            Assert.Equal("[]", health["alarms"]!.ToJsonString());
            Assert.Equal(("ok", learning), ((string)health["status"]!, (bool)health["learning"]!));
            Assert.Contains($"betz_learning {(learning ? 1 : 0)}\n", await MetricsAsync(), StringComparison.Ordinal);
            return health;
        }

        public ValueTask DisposeAsync()
        {
            socket.Dispose();
            return served.DisposeAsync();
        }
    }
}
