using System.Net.WebSockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Running;

namespace Betz.Live.Tests;

public sealed class WebSocketTests
{
    private static readonly LiveOptions Learning = Served.Adapting(Adaptation.Targets);

    [Theory]
    [InlineData("cascade", Adaptation.None)]
    [InlineData("cascade", Adaptation.Targets)]
    [InlineData("kalman", Adaptation.Inputs)]
    [InlineData("banditron", Adaptation.Reward)]
    public async Task Predictions_equal_decode_in_every_form_of_message(string decoder, Adaptation adaptation)
    {
        using var rig = new Rig(decoder);
        await using var served = await Served.StartAsync(rig.Model, Served.Adapting(adaptation));
        using var socket = await served.ConnectAsync();
        var predictions = new List<string>();
        foreach (var bin in rig.Bins)
        {
            if (bin % 3 == 0)
            {
                var reply = await socket.AskAsync(bin, [.. rig.Data.Input(bin), .. rig.Data.Target(bin)]);
                Assert.Equal(bin, BitConverter.ToInt64(reply));
                predictions.Add(Rig.Row(MemoryMarshal.Cast<byte, float>(reply.AsSpan(sizeof(long)))));
                continue;
            }

            predictions.Add(await socket.PredictAsync(rig.Json(bin, labelled: bin % 3 == 1)));
            var late = await socket.AskAsync(rig.Label(bin));
            Assert.Equal(bin % 3 == 2 && adaptation.NeedsTargets(), (bool)late["learned"]!);
        }

        Assert.Equal(rig.Decoded(adaptation.ToString()), predictions);
    }

    [Fact]
    public async Task A_bin_whose_target_is_missing_can_still_be_labelled()
    {
        using var rig = new Rig(bins: 1);
        await using var served = await Served.StartAsync(rig.Model, Learning);
        using var socket = await served.ConnectAsync();
        await socket.AskAsync(0, [.. rig.Data.Input(0), float.NaN, float.NaN]);
        Assert.False((bool)(await socket.AskAsync("""{"target":[null,null]}"""))["learned"]!);
        Assert.True((bool)(await socket.AskAsync(rig.Label(0)))["learned"]!);
        Assert.Equal(0, served.Loop.Counters[Counter.StaleLabels]);
    }

    [Fact]
    public async Task Rewards_from_a_client_teach_as_those_that_decode_derives()
    {
        using var rig = new Rig("banditron");
        var (judge, rewards) = (rig.Model.Clone(), new float[rig.Model.Outputs]);
        judge.Reset();
        (judge.Explores, judge.TracksInputs) = (true, Adaptation.Reward.TracksInputsOf(judge));
        await using var served = await Served.StartAsync(rig.Model, Served.Adapting(Adaptation.Reward));
        using var socket = await served.ConnectAsync();
        var predictions = new List<string>();
        foreach (var bin in rig.Bins)
        {
            predictions.Add(await socket.PredictAsync(rig.Json(bin, labelled: false)));
            judge.Predict(rig.Data.Input(bin), new float[judge.Outputs]);
            judge.Judge(rig.Data.Target(bin), rewards);
            judge.Reward(rewards);
            Assert.True((bool)(await socket.AskAsync($$"""{"seq":{{bin}},"reward":[{{Rig.Row(rewards)}}]}"""))["learned"]!);
        }

        Assert.Equal(rig.Decoded("reward"), predictions);
    }

    [Fact]
    public async Task Bad_messages_and_stale_labels_leave_the_model_untouched()
    {
        using var rig = new Rig(bins: 100);
        await using var served = await Served.StartAsync(rig.Model, Learning);
        using var socket = await served.ConnectAsync();
        var (counts, rest) = (rig.Plain(0), rig.Plain(0).Split(',', 2)[1]);
        string[] bad =
        [
            "", "hello", "{", "{}", "[1]", "1,2", $"NaN,{rest}", $"1e99,{rest}", $"{counts},1,Infinity", new string('1', 300_000),
            $$"""{"counts":["1",{{rest}}]}""", $$"""{"counts":[1e99,{{rest}}]}""", $$"""{"counts":[1,{{counts}}]}""",
            $$"""{"counts":[{{counts}}],"target":[1e99,0]}""", $$"""{"counts":[{{counts}}],"reward":[2,0]}""",
            $$"""{"counts":[{{counts}}],"seq":-1}""", $$"""{"counts":[{{counts}}]} 1""",
            $$"""{"counts":[{{counts}}],"targt":[0,0]}""",
            """{"control":"explode"}""", """{"control":"output","gian":2}""", """{"control":"\ud800"}""",
        ];
        var predictions = new List<string>();
        foreach (var bin in rig.Bins)
        {
            predictions.Add(await socket.PredictAsync(rig.Json(bin, labelled: false)));
            Assert.NotNull((await socket.AskAsync(bad[bin % bad.Length]))["error"]);
            float[] values = bin % 2 == 0 ? [1, 2] : [float.PositiveInfinity, .. rig.Data.Input(bin)[1..]];
            Assert.NotNull(JsonNode.Parse(await socket.AskAsync(bin, values))!["error"]);
            Assert.False((bool)(await socket.AskAsync(rig.Label(bin == 0 ? 1 : bin - 1)))["learned"]!);
            Assert.True((bool)(await socket.AskAsync(rig.Label(bin)))["learned"]!);
        }

        Assert.Equal(rig.Decoded("targets"), predictions);
        var metrics = Rig.Lines(await served.Http.GetStringAsync("metrics"));
        Assert.Contains("betz_refused_total 200", metrics);
        Assert.Contains("betz_stale_labels_total 100", metrics);
    }

    [Fact]
    public async Task A_client_that_drops_can_come_back_and_go_on()
    {
        using var rig = new Rig(bins: 100);
        await using var served = await Served.StartAsync(rig.Model, Learning);
        var predictions = new List<string>();
        foreach (var half in rig.Bins.Chunk(50))
        {
            using var socket = await served.ConnectAsync();
            foreach (var bin in half)
            {
                predictions.Add(await socket.PredictAsync(rig.Json(bin)));
            }

            await socket.SendAsync(Encoding.UTF8.GetBytes("0,1,"), WebSocketMessageType.Text, endOfMessage: false, default);
            socket.Abort();
        }

        Assert.Equal(rig.Decoded("targets"), predictions);
        await Served.UntilAsync(() => served.Loop.Counters[Counter.ClientsDropped] == 2);
    }

    [Fact]
    public async Task A_client_that_reads_no_replies_waits_alone_and_loses_nothing()
    {
        // Replies this wide soon fill the system's buffers.
        const int Sent = 1500;
        await using var served = await Served.StartAsync(Simulated.Model("wiener", channels: 1, outputs: 4000));
        using var slow = await served.ConnectAsync();
        using var other = await served.ConnectAsync();
        for (var bin = 0; bin < Sent; bin++)
        {
            await slow.SayAsync("""{"counts":[1]}""");
        }

        await Served.UntilAsync(() => served.Loop.Counters[Counter.OverloadWaits] > 0);
        Assert.Equal(77, (long)(await other.AskAsync("""{"seq":77,"counts":[1]}"""))["seq"]!);
        for (var bin = 0; bin < Sent; bin++)
        {
            Assert.StartsWith(
                $$"""{"seq":{{bin}},"prediction""", Encoding.UTF8.GetString(await slow.HearAsync()), StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_viewer_that_stalls_skips_frames_and_holds_nothing_up()
    {
        await using var served = await Served.StartAsync(Simulated.Model("wiener", channels: 1000));
        using var viewer = await served.ConnectAsync("view");
        using var socket = await served.ConnectAsync();
        var counts = Enumerable.Repeat(0.1234567f, 1000).ToArray();
        const int Sent = 3000;
        for (var bin = 0; bin < Sent; bin++)
        {
            Assert.Equal(bin, BitConverter.ToInt64(await socket.AskAsync(bin, counts)));
        }

        var last = Encoding.UTF8.GetBytes($"\"seq\":{Sent - 1},");
        while ((await viewer.HearAsync()).AsSpan().IndexOf(last) < 0)
        {
        }

        Assert.InRange(served.Loop.Counters[Counter.ViewerFramesSkipped], 1, Sent);
    }

    [Fact]
    public async Task A_viewer_sees_each_bin_and_a_channel_that_died()
    {
        using var rig = new Rig();
        var data = rig.Data.Changed(input: (bin, channel, count) => channel == 3 && bin >= 250 ? float.NaN : count);
        rig.Model.Output = new() { MaxSpeed = 1e-3 };
        await using var served = await Served.StartAsync(rig.Model, Learning);
        using var socket = await served.ConnectAsync();
        foreach (var bin in rig.Bins)
        {
            await socket.AskAsync(bin, [.. data.Input(bin), .. data.Target(bin)]);
        }

        using var viewer = await served.ConnectAsync("view");
        Assert.Equal(Simulated.Channels, (int)JsonNode.Parse(await viewer.HearAsync())!["channels"]!);
        var frame = JsonNode.Parse(await viewer.HearAsync())!["frames"]!.AsArray()[^1]!;
        Assert.Equal(299, (int)frame["seq"]!);
        Assert.Equal(data.Input(299).ToArray(), frame["counts"]!.AsArray().Select(count => (float?)count ?? float.NaN));
        Assert.Equal(data.Target(299).ToArray(), frame["target"].Numbers());
        Assert.Equal(1e-3, Math.Sqrt(frame["prediction"].Numbers().Sum(value => value * value)), 1e-8);
        var states = JsonNode.Parse(await viewer.HearAsync())!["channel_states"]!.AsArray().Select(state => (string)state!);
        Assert.Equal(Enumerable.Range(0, Simulated.Channels).Select(channel => channel == 3 ? "silent" : "ok"), states);
    }
}
