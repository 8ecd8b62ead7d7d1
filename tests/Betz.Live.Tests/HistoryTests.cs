using System.Net;
using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Live.Keeping;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Live.Tests;

public sealed class HistoryTests
{
    private const int Minute = 1200;

    [Fact]
    public void The_operator_s_checkpoint_outlasts_any_number_of_periodic_ones()
    {
        using var session = new Keeping();
        session.Run(minutes: 1);
        var own = session.Keeper.TakeForOperator();
        var state = own.Model.Decoder.State.Snapshot();
        session.Run(minutes: 12, sign: -1);
        Assert.Same(own, CheckpointHistory.Choose(session.Keeper.History));
        Assert.Equal(2 + CheckpointHistory.MostOfAGroup, session.Keeper.History.Count);
        session.Keeper.Finish();
        Assert.Equal(state, own.Model.Decoder.State.Snapshot());
        Assert.Equal(state, Model.Load(session.Folder[$"live.betz.history/{own.Id}.betz"]).Decoder.State.Snapshot());
        Assert.NotEqual(state, Model.Load(session.Folder["live.betz"]).Decoder.State.Snapshot());
    }

    [Theory]
    [InlineData(-1f, false, 1)]
    [InlineData(0f, false, 9)]
    [InlineData(1f, true, 9)]
    public void Checkpoints_from_a_time_of_trouble_do_not_bury_the_last_good_one(float sign, bool alarm, int minutes)
    {
        using var session = new Keeping();
        session.Run(minutes: 3);
        var good = session.Keeper.History[^1];
        Assert.Same(good, CheckpointHistory.Choose(session.Keeper.History));
        session.IsAlarmed = alarm;
        session.Run(minutes, sign);
        Assert.Same(good, CheckpointHistory.Choose(session.Keeper.History));

        session.IsAlarmed = false;
        session.Runner.Restore(good.Model);
        session.Keeper.BeginAgain();
        Assert.Null(session.Keeper.Error.Rms);
        session.Run(minutes: 7);
        Assert.Same(session.Keeper.History[^1], CheckpointHistory.Choose(session.Keeper.History));
        Assert.Contains(good, session.Keeper.History);
    }

    [Fact]
    public void The_recent_error_is_of_the_last_20_s_and_costs_no_memory()
    {
        using var session = new Keeping(Adaptation.None);
        var (prediction, before) = (new float[2], 0L);
        for (var bin = 0; bin < Minute; bin++)
        {
            before = bin == Minute / 2 ? GC.GetAllocatedBytesForCurrentThread() : before;
            var miss = bin < Minute - 400 ? 50 : 2;
            session.Runner.Push(session.Data.Input(bin), prediction);
            session.Runner.Teach([prediction[0] + miss, prediction[1] - miss]);
            session.Keeper.Observe();
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(2, session.Keeper.Error.Rms!.Value, 1e-3);
    }

    [Fact]
    public async Task A_rollback_goes_where_the_status_says_or_where_it_is_told()
    {
        using var rig = new Rig(bins: 40);
        await using var served = await Served.StartAsync(rig.Model, Served.Adapting(Adaptation.Targets));
        using var socket = await served.ConnectAsync();
        var fromStart = await PredictAsync();
        var reply = await socket.AskAsync("""{"control":"checkpoint"}""");
        Assert.Equal("""{"ok":"checkpoint","checkpoint":2,"saved":null}""", reply.ToJsonString());
        await served.ControlAsync("reset");
        var fromOwn = await PredictAsync();
        var status = await served.HealthAsync();
        Assert.Equal(["1 start false", "2 operator false"], Listed(status));
        Assert.Equal(2, (int)status["rollback_to"]!);
        Assert.True((double)status["error"]! > 0 && (double)status["checkpoints"]![1]!["error"]! > 0);

        await served.Http.PostAsync("control/rollback", new StringContent("""{"to":1}"""));
        Assert.Null((await served.HealthAsync())["error"]);
        Assert.Equal(fromStart, await PredictAsync());
        Assert.Equal(7, (int)(await socket.AskAsync("""{"control":"rollback","trial":7}"""))["trial"]!);
        Assert.Equal(fromOwn, await PredictAsync());
        Assert.Contains("one of 1, 2", (string)(await socket.AskAsync("""{"control":"rollback","to":9}"""))["error"]!);

        Task<List<string>> PredictAsync() => socket.PredictAllAsync(rig.Bins.Select(bin => rig.Json(bin)));
    }

    [Fact]
    public async Task A_reload_and_a_rollback_are_on_disk_at_once()
    {
        using var rig = new Rig();
        var saved = rig.Folder["live.betz"];
        var options = new LiveOptions { CheckpointPath = saved, Reopen = () => Simulated.Model("wiener") };
        await using var served = await Served.StartAsync(rig.Model, options);
        await served.ControlAsync("reload");
        await served.Loop.Checkpoints.WrittenAsync(default);
        Assert.Equal("wiener", Model.Load(saved).DecoderName);
        Assert.Equal(["1 start false", "2 reload false", "3 start true"], Listed(await served.HealthAsync()));
        await served.ControlAsync("rollback");
        await served.Loop.Checkpoints.WrittenAsync(default);
        Assert.Equal("cascade", Model.Load(saved).DecoderName);
    }

    [Fact]
    public async Task The_operator_s_checkpoints_are_bounded_and_a_failure_clears_on_repair()
    {
        using var folder = new ScratchFolder();
        var saved = folder["later/live.betz"];
        await using var served = await Served.StartAsync(Simulated.Model("wiener"), new() { CheckpointPath = saved });
        Assert.Equal(HttpStatusCode.Conflict, (await served.Http.PostAsync("control/checkpoint", null)).StatusCode);
        Assert.Equal("2 operator false", Listed(await served.HealthAsync())[^1]);
        Directory.CreateDirectory(folder["later"]);
        await Served.UntilAsync(() => served.Loop.Checkpoints.Failure is null);
        Assert.Equal("2 operator true", Listed(await served.HealthAsync())[^1]);
        for (var count = 0; count < 6; count++)
        {
            var reply = await served.Http.PostAsync("control/checkpoint", null);
            Assert.Equal(saved, (string)JsonNode.Parse(await reply.Content.ReadAsStringAsync())!["saved"]!);
        }

        var files = Directory.GetFiles($"{saved}.history", "*.betz").Select(Path.GetFileNameWithoutExtension);
        Assert.Equal(["4", "5", "6", "7", "8"], files.Order());
    }

    [Fact]
    public async Task The_model_from_before_a_recalibration_can_be_returned_to()
    {
        var population = new SimulatedPopulation(Simulated.Channels, Simulated.BinSeconds, 1);
        var model = Simulated.Model("kalman");
        Trainer.Train(model, [population.Record(1500)]);
        population.Remap(1);
        var block = population.Record(Minute);
        var before = Evaluator.Evaluate(model, block).Score.R2;
        await using var served = await Served.StartAsync(model);
        using var socket = await served.ConnectAsync();
        await served.ControlAsync("recalibrate?duration=1min");
        for (var bin = 0; bin < block.Bins; bin++)
        {
            await socket.AskAsync(bin, [.. block.Input(bin), .. block.Target(bin)]);
        }

        Assert.True(await served.Loop.Recalibration!.Outcome.WaitAsync(TimeSpan.FromMinutes(1)));
        await served.ControlAsync("reset");
        Assert.Equal(["1 start false", "2 recalibration false", "3 start false"], Listed(await served.HealthAsync()));
        Assert.True(Evaluator.Evaluate(model, block).Score.R2 > before + 0.3);
        await served.ControlAsync("rollback?to=2");
        Assert.Equal(before, Evaluator.Evaluate(model, block).Score.R2);
    }

    private static string[] Listed(JsonNode status) =>
        [.. status["checkpoints"]!.AsArray().Select(kept => $"{kept!["id"]} {kept["kind"]} {kept["on_disk"]}")];

    /// <summary>A keeper with no loop, whose periodic checkpoints go by the bins' time.</summary>
    private sealed class Keeping : IDisposable
    {
        private readonly Board board;

        public Keeping(Adaptation adaptation = Adaptation.Targets)
        {
            var model = Simulated.Model("cascade");
            Trainer.Train(model, [Data], new TrainingOptions { Epochs = 2 });
            Runner = new Runner(model, new RunPolicy { Adaptation = adaptation, KeptBins = 16 });
            board = new Board(Runner, 0, _ => { });
            Keeper = new CheckpointKeeper(Runner, board, Folder["live.betz"], TimeSpan.Zero, resumes: false, () => IsAlarmed);
        }

        public ScratchFolder Folder { get; } = new();

        public Recording Data { get; } = Simulated.Recording(3 * Minute);

        public Runner Runner { get; }

        public CheckpointKeeper Keeper { get; }

        public bool IsAlarmed { get; set; }

        public void Run(int minutes, float sign = 1)
        {
            var prediction = new float[2];
            for (var step = 1; step <= minutes * Minute; step++)
            {
                var bin = (int)(Runner.Samples % Data.Bins);
                Runner.Push(Data.Input(bin), prediction);
                Runner.Teach([sign * Data.Target(bin)[0], sign * Data.Target(bin)[1]]);
                board.Counters.Add(Counter.Bins);
                Keeper.Observe();
                if (step % Minute == 0)
                {
                    Keeper.CatchUp();
                }
            }
        }

        public void Dispose()
        {
            board.Notices.Dispose();
            Folder.Dispose();
        }
    }
}
