using System.Collections.Concurrent;
using System.Diagnostics;
using System.Numerics;
using System.Text.Json.Nodes;
using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Web;
using Betz.Live.Wire;
using Betz.Models;
using Betz.Numerics;
using Betz.Running;
using Betz.Simulation.Loop;
using Betz.Teaching;

namespace Betz.Live.Demo;

/// <summary>
/// A simulated user as a client of the server, in real time: spikes go in, and the reply moves the cursor. A copy of the model
/// that never learns steers a second cursor from the same neurons.
/// </summary>
internal sealed class DemoRig : ITransport
{
    private const string Restore = "restore";
    private const int BinsPerProbe = 50, MostEvents = 20;
    private static readonly TimeSpan Bin = TimeSpan.FromSeconds(ReachTask.StepSeconds), LongestCatchUp = 10 * Bin;

    private readonly LiveLoop loop;
    private readonly Population healthy;
    private readonly Model frozen, probed;
    private readonly Rng rng;
    private readonly ProbeHistory probes;
    private readonly ConcurrentQueue<DisruptionKind> asked = new();
    private volatile (double Seconds, string Name)[] events = [];
    private volatile bool stopping;
    private Population neurons;
    private ClosedLoop user, ghost;
    private Task probing = Task.CompletedTask;
    private long bins, reaches, nextProbe;

    /// <param name="loop">A loop with <see cref="OptionsFor"/>.</param>
    /// <param name="frozen">A copy of the calibrated model, for the rig alone.</param>
    /// <param name="healthy">The neurons that it was calibrated on.</param>
    /// <param name="seed">Fixes the spikes and the disruptions.</param>
    public DemoRig(LiveLoop loop, Model frozen, Population healthy, long seed)
    {
        (this.loop, this.frozen, this.healthy, neurons, rng) = (loop, frozen, healthy, healthy, new Rng(seed));
        (probed, probes) = (frozen.Clone(), new ProbeHistory(frozen.Clone(), ~seed));
        (user, ghost) = Cursors();
    }

    public Task Ended { get; private set; } = Task.CompletedTask;

    private double Seconds => Volatile.Read(ref bins) * ReachTask.StepSeconds;

    public static LiveOptions OptionsFor(Model model) => new()
    {
        Policy = new RunPolicy { Adaptation = model.OwnAdaptation(), TracksInputs = false },
        ExtraFields = [("goal", 2), ("cursor", 2), ("frozen_cursor", 2)],
    };

    /// <summary>Adds the disruptions to a server's controls, and the task and the probes to what its viewers get.</summary>
    public WebOptions Extend(WebOptions web) => web with
    {
        Actions = Enum.GetValues<DisruptionKind>().ToDictionary(NameOf, kind => (Action)(() => asked.Enqueue(kind))),
        Annotate = message => message["demo"] = (string?)message["type"] == "hello" ? DemoTask.Describe() : new JsonObject
        {
            ["seconds"] = Seconds,
            ["probes"] = probes.Describe(),
            ["events"] = LiveStatus.List(events, item => new JsonObject { ["seconds"] = item.Seconds, ["name"] = item.Name }),
        },
    };

    public Task<string> StartAsync()
    {
        Ended = Task.Run(RunAsync);
        return Task.FromResult("the simulator");
    }

    public async ValueTask DisposeAsync()
    {
        stopping = true;
        await Ended;
    }

    private static string NameOf(DisruptionKind kind) => kind == DisruptionKind.None ? Restore : Disruption.Word(kind);

    private async Task RunAsync()
    {
        var (client, clock, due, restarts) = (loop.Connect(window: 1), Stopwatch.StartNew(), TimeSpan.Zero, true);
        while (!stopping)
        {
            while (asked.TryDequeue(out var kind))
            {
                Disrupt(kind);
                restarts = true;
            }

            await StepAsync(client, restarts);
            restarts = user.IsOver;

            // After a stall, such as a laptop's sleep, simulated time goes on from where it stopped.
            due = clock.Elapsed - due > LongestCatchUp ? clock.Elapsed : due + Bin;
            if (due - clock.Elapsed is { Ticks: > 0 } wait)
            {
                await Task.Delay(wait);
            }
        }

        await probing;
    }

    private async Task StepAsync(LiveClient client, bool restarts)
    {
        if (restarts)
        {
            var angle = DemoTask.AngleOf(reaches++);
            user.StartReach(angle);
            ghost.StartReach(angle);
        }

        var message = await client.RentAsync();
        var probesNow = bins >= nextProbe && probing.IsCompleted;
        (message.Restarts, message.LabelKind, message.ModelCopy) = (restarts, LabelKind.Target, probesNow ? probed : null);
        user.Sense();
        user.Spikes.CopyTo(message.Counts);
        user.Intended.CopyTo(message.Label);
        user.Target.CopyTo(message.Extras, 0);
        user.Position.CopyTo(message.Extras, 2);
        ghost.Position.CopyTo(message.Extras, 4);
        await client.AskAsync(message);
        user.Move(message.PredictedSequence is null ? default : new Vector2(message.Prediction));
        client.Return(message);
        if (!ghost.IsOver)
        {
            ghost.Step();
        }

        if (probesNow)
        {
            // Brings up a failure of the last probe.
            await probing;
            var (seconds, population) = (Seconds, neurons);
            (probing, nextProbe) = (Task.Run(() => probes.Add(seconds, probed, population)), bins + BinsPerProbe);
        }

        Interlocked.Increment(ref bins);
    }

    // The population is replaced and not changed, since a probe may be reading it.
    private void Disrupt(DisruptionKind kind)
    {
        neurons = (kind == DisruptionKind.None ? healthy : neurons).Snapshot();
        neurons.Disrupt(new Disruption(kind, DemoTask.Share), rng);
        (user, ghost) = Cursors();
        (events, nextProbe) = ([.. events.TakeLast(MostEvents - 1), (Seconds, NameOf(kind))], bins);
    }

    private (ClosedLoop User, ClosedLoop Ghost) Cursors() =>
        (new ClosedLoop(neurons, null, (long)rng.NextBits()), new ClosedLoop(neurons, frozen, (long)rng.NextBits()));
}
