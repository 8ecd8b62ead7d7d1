using System.Text;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Watching;
using Betz.Live.Wire;
using Betz.Models;
using Betz.State;
using Betz.Teaching;
using CsCheck;

namespace Betz.Live.Tests;

public sealed class ControlTests
{
    private static readonly LiveOptions Learning = Served.Adapting(Adaptation.Targets);

    [Fact]
    public async Task A_freeze_stops_all_adaptation_and_a_rollback_undoes_it()
    {
        using var rig = new Rig(bins: 60);
        await using var served = await Served.StartAsync(rig.Model, Learning with { CheckpointPath = rig.Folder["live.betz"] });
        using var socket = await served.ConnectAsync();
        var first = rig.Decoded("targets", "--guard", "off");
        Assert.Equal(rig.Decoded("none"), await AfterAsync("guard?mode=off", "freeze"));
        Assert.Equal(first, await AfterAsync("resume", "reset"));
        Assert.Equal(first, await AfterAsync("rollback"));
        var learned = await AfterAsync("checkpoint", "reset");
        Assert.NotEqual(first, learned);
        Assert.Equal(Rig.Decode(rig.Folder["live.betz"], rig.Folder["data.csv"], "targets", "--guard", "off"), learned);
        Assert.Equal(learned, await AfterAsync("rollback"));

        async Task<string[]> AfterAsync(params string[] controls)
        {
            foreach (var control in controls)
            {
                await served.ControlAsync(control);
            }

            var predictions = new string[rig.Data.Bins];
            foreach (var bin in rig.Bins)
            {
                predictions[bin] = await socket.PredictAsync(rig.Json(bin));
            }

            return predictions;
        }
    }

    [Theory]
    [InlineData("cascade", Adaptation.Targets, false)]
    [InlineData("banditron", Adaptation.Reward, false)]
    [InlineData("hebbian hidden=16,8", Adaptation.Targets, true)]
    public async Task The_log_replays_to_the_same_predictions(string decoder, Adaptation adaptation, bool freezes)
    {
        using var rig = new Rig(decoder);
        rig.Model.Selection = new Dictionary<string, string> { ["inputs"] = "spikes", ["lag"] = "100ms" };
        await File.WriteAllTextAsync(rig.Folder["log.csv"], "an earlier session");
        var predictions = new List<string>();
        await using (var served = await Served.StartAsync(
            rig.Model, Served.Adapting(adaptation) with { LogPath = rig.Folder["log.csv"] }))
        {
            using var socket = await served.ConnectAsync();
            foreach (var bin in rig.Bins)
            {
                predictions.Add(await socket.PredictAsync(rig.Json(bin, labelled: bin % 4 == 0)));
                await socket.AskAsync(rig.Label(bin % 4 == 1 ? bin - 1 : bin));
                if (bin == 50 || (freezes && bin is 100 or 200))
                {
                    await served.ControlAsync(bin switch { 50 => "reset", 100 => "freeze", _ => "resume" });
                }
            }
        }

        Assert.Equal(predictions, Rig.Decode(rig.Folder["log.2.csv.betz"], rig.Folder["log.2.csv"], adaptation.ToString()));
        Assert.Equal(
            predictions, File.ReadLines(rig.Folder["log.2.csv"]).Skip(1).Select(row => string.Join(',', row.Split(',')[^8..^6])));
        Assert.Equal(0, Rig.Betz("eval", rig.Folder["log.2.csv.betz"], rig.Folder["log.2.csv"]).ExitCode);
        Assert.Equal("an earlier session", await File.ReadAllTextAsync(rig.Folder["log.csv"]));
    }

    [Fact]
    public async Task Divergence_falls_back_says_so_and_in_the_end_freezes()
    {
        using var rig = new Rig(bins: 40);
        var expected = rig.Decoded("targets")[0];
        await using var served = await Served.StartAsync(rig.Model, Learning);
        using var socket = await served.ConnectAsync();
        for (var fallbacks = 1; fallbacks <= 3; fallbacks++)
        {
            Assert.True(served.Loop.Runner.IsLearning);
            await socket.AskAsync(rig.Json(1));

            // The loop is idle between a reply and the next message.
            foreach (var buffer in rig.Model.Decoder.State.Saved.Where(buffer => buffer.Role == StateRole.Weights))
            {
                buffer.CopyFrom(Enumerable.Repeat((byte)0xFF, buffer.ByteLength).ToArray());
            }

            var prediction = await socket.PredictAsync(rig.Json(0));
            Assert.True(prediction == expected || fallbacks == 3, prediction);
            Assert.Equal(fallbacks, served.Loop.Counters[Counter.Fallbacks]);
        }

        Assert.True(served.Loop.Runner.Frozen);
        await Served.UntilAsync(
            () => served.Loop.Notices.Recent.Count(text => text.Contains("diverged", StringComparison.Ordinal)) == 3);
    }

    [Fact]
    public async Task A_checkpoint_that_cannot_be_written_is_reported_and_decoding_goes_on()
    {
        using var folder = new ScratchFolder();
        await using var served =
            await Served.StartAsync(Simulated.Model("wiener", channels: 1), new() { CheckpointPath = folder["gone/a"] });
        await Assert.ThrowsAsync<HttpRequestException>(() => served.ControlAsync("checkpoint"));
        Assert.Contains("degraded", await served.Http.GetStringAsync("health"), StringComparison.Ordinal);
        using var socket = await served.ConnectAsync();
        Assert.NotEmpty(await socket.PredictAsync("""{"counts":[1]}"""));
    }

    [Fact]
    public void A_rehearsal_learns_from_every_form_of_message_and_leaves_no_trace()
    {
        using var rig = new Rig();
        var before = rig.Model.Decoder.State.Snapshot();
        var counters = Rehearsal.Run(rig.Model, Learning with { CheckpointPath = rig.Folder["a"], LogPath = rig.Folder["b"] });
        Assert.Equal((66L, 66L, 0L), (counters[Counter.Bins], counters[Counter.Learned], counters[Counter.Refused]));
        Assert.Equal(before, rig.Model.Decoder.State.Snapshot());
        Assert.Equal(rig.ModelPath, Assert.Single(Directory.GetFiles(rig.Folder.Root)));
    }

    [Fact]
    public void Reading_decoding_and_answering_a_bin_allocates_nothing()
    {
        using var rig = new Rig(bins: 450);
        using var loop = new LiveLoop(rig.Model, Learning);
        using var writer = new ReplyWriter();
        var (reader, message) = (new MessageReader(loop.Shape), Blank(loop));
        var lines = rig.Bins.Select(bin => Encoding.UTF8.GetBytes(bin % 2 == 0 ? rig.Json(bin) : rig.Plain(bin, labelled: true)))
            .ToArray();
        var before = 0L;
        for (var bin = 0; bin < lines.Length; bin++)
        {
            before = bin == 150 ? GC.GetAllocatedBytesForCurrentThread() : before;
            message.Clear();
            reader.ReadText(lines[bin], message);
            loop.Session.Handle(message);
            writer.Write(message);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(lines.Length, loop.Counters[Counter.Learned]);
    }

    [Fact]
    public async Task Clients_on_many_threads_are_served_one_at_a_time_and_each_in_order()
    {
        const int Clients = 4, Bins = 1500, Burst = 5;
        using var folder = new ScratchFolder();
        var options = Learning with
        {
            LogPath = folder["log.csv"],
            CheckpointPath = folder["live.betz"],
            CheckpointEvery = TimeSpan.FromMilliseconds(20),
        };
        using (var loop = new LiveLoop(Simulated.Model("hebbian hidden=16,8"), options))
        {
            await Task.WhenAll(Enumerable.Range(0, Clients).Select(seed =>
                Task.Factory.StartNew(() => Feed(loop.Connect(), seed), TaskCreationOptions.LongRunning)));
            Assert.Equal(Clients * Bins, loop.Counters[Counter.Learned]);
        }

        // Two steps at once would leave a log that no replay reproduces.
        Assert.Equal(
            File.ReadLines(folder["log.csv"]).Skip(1).Select(row => string.Join(',', row.Split(',')[^8..^6])),
            Rig.Decode(folder["log.csv.betz"], folder["log.csv"], "targets"));

        // The pauses let some bins be served where they are posted, and the bursts send others through the queue.
        static void Feed(LiveClient client, int seed)
        {
            var data = Simulated.Recording(Bins, seed: seed);
            foreach (var burst in Enumerable.Range(0, Bins).Chunk(Burst))
            {
                foreach (var bin in burst)
                {
                    var message = client.Rent();
                    data.Input(bin).CopyTo(message.Counts);
                    data.Target(bin).CopyTo(message.Label);
                    message.LabelKind = LabelKind.Target;
                    client.Post(message);
                }

                foreach (var bin in burst)
                {
                    var reply = client.Take()!;
                    Assert.Equal(bin, reply.PredictedSequence);
                    client.Return(reply);
                }

                Thread.Sleep(1);
            }
        }
    }

    [Fact]
    public async Task A_fault_on_a_client_s_thread_ends_the_loop_and_saves_nothing()
    {
        using var folder = new ScratchFolder();
        var loop = new LiveLoop(Simulated.Model("wiener"), new() { CheckpointPath = folder["live.betz"] });
        var client = loop.Connect();
        client.Post(new Exchange(client, loop.Shape) { ModelCopy = Simulated.Model("wiener", channels: 1) });
        await Assert.ThrowsAsync<ArgumentException>(() => loop.Ended.WaitAsync(TimeSpan.FromMinutes(1)));
        Assert.Throws<ArgumentException>(loop.Dispose);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_damaged_message_is_refused_or_read_with_no_infinite_count()
    {
        using var loop = new LiveLoop(Model.Create("wiener", 3, 2, 0.05), new LiveOptions());
        var (reader, message) = (new MessageReader(loop.Shape), Blank(loop));
        string[] texts =
            ["1,2,3,0.5,-1", """{"seq":1,"counts":[1,2e30,3],"target":[1,null],"reset":true}""", """{"control":"reset"}"""];
        Gen.Select(Gen.Int[0, texts.Length - 1], Gen.Select(Gen.Int[0, 99], Gen.Byte).Array[1, 3]).Sample(
            (which, changes) =>
            {
                var bytes = Encoding.UTF8.GetBytes(texts[which]);
                Array.ForEach(changes, change => bytes[change.Item1 % bytes.Length] = change.Item2);
                message.Clear();
                reader.ReadText(bytes, message);
                loop.Session.Handle(message);
                return message.Error is not null || message.Request != Request.Bin || !message.Counts.Any(float.IsInfinity);
            },
            seed: "0000000000001", iter: 3000, threads: 1);
    }

    private static Exchange Blank(LiveLoop loop) => new(loop.Connect(), loop.Shape);
}
