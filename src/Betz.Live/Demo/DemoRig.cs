using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Text.Json.Nodes;
using Betz.Evaluation;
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
    private readonly LiveClient client;
    private readonly Population healthy;
    private readonly IReadOnlyList<DemoTeacher> teachers;
    private readonly Rng rng;
    private readonly long probeSeed;

    /// <summary>What the controls have asked for, to be done between two bins.</summary>
    private readonly ConcurrentQueue<Action> asked = new();

    private volatile DemoTeacher teacher;
    private volatile ProbeHistory probes;
    private volatile (double Seconds, string Name)[] events = [];
    private volatile bool stopping;
    private Model probed;
    private Population neurons;
    private ClosedLoop user, ghost;
    private Task probing = Task.CompletedTask;
    private long bins, reaches, nextProbe;
    private bool needsCheckpoint;

    /// <param name="loop">A loop on a copy of the first teacher's model, with <see cref="OptionsFor"/>.</param>
    /// <param name="teachers">Those to choose from.</param>
    /// <param name="healthy">The neurons that their models were calibrated on.</param>
    /// <param name="seed">Fixes the spikes and the disruptions.</param>
    public DemoRig(LiveLoop loop, IReadOnlyList<DemoTeacher> teachers, Population healthy, long seed)
    {
        this.loop = loop;
        client = loop.Connect(window: 1);
        this.teachers = teachers;
        this.healthy = neurons = healthy;
        rng = new Rng(seed);
        probeSeed = ~seed;
        Begin(teachers[0]);
    }

    public Task Ended { get; private set; } = Task.CompletedTask;

    private double Seconds => Volatile.Read(ref bins) * ReachTask.StepSeconds;

    public static LiveOptions OptionsFor(DemoTeacher first) => new()
    {
        Policy = new RunPolicy { Adaptation = first.Adaptation, TracksInputs = false, Workspace = DemoTask.Workspace },
        ExtraFields = [("goal", 2), ("cursor", 2), ("frozen_cursor", 2), ("believed_goal", 2)],
    };

    /// <summary>Adds disruptions and teachers to a server's controls, and the task and the probes to what viewers get.</summary>
    public WebOptions Extend(WebOptions web) => web with
    {
        Actions = Enum.GetValues<DisruptionKind>().Select(kind => Offer(NameOf(kind), () => Disrupt(kind)))
            .Concat(teachers.Select(next => Offer($"teach-{next.Name}", () => SwitchTo(next))))
            .ToDictionary(),
        Annotate = message => message["demo"] = (string?)message["type"] == "hello" ? DemoTask.Describe() : new JsonObject
        {
            ["seconds"] = Seconds,
            ["teacher"] = teacher.Name,
            ["share"] = teacher.Share,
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

    /// <summary>Obeys the controls, and lets one bin pass. A rig that has been started does this itself.</summary>
    public async Task AdvanceAsync()
    {
        var restarts = bins == 0 || user.IsOver;
        while (asked.TryDequeue(out var act))
        {
            act();
            restarts = true;
        }

        await StepAsync(restarts);
        if (needsCheckpoint)
        {
            // A rollback must not bring back the model of another teacher.
            needsCheckpoint = false;
            await loop.ControlAsync(message => message.Control = Control.Checkpoint);
        }
    }

    private static string NameOf(DisruptionKind kind) => kind == DisruptionKind.None ? Restore : Disruption.Word(kind);

    private (string Name, Action Ask) Offer(string name, Action act) => (name, () => asked.Enqueue(act));

    private async Task RunAsync()
    {
        var (clock, due) = (Stopwatch.StartNew(), TimeSpan.Zero);
        while (!stopping)
        {
            await AdvanceAsync();

            // After a stall, such as a laptop's sleep, simulated time goes on from where it stopped.
            due = clock.Elapsed - due > LongestCatchUp ? clock.Elapsed : due + Bin;
            if (due - clock.Elapsed is { Ticks: > 0 } wait)
            {
                await Task.Delay(wait);
            }
        }

        await probing;
    }

    private async Task StepAsync(bool restarts)
    {
        if (restarts)
        {
            var angle = DemoTask.AngleOf(reaches++);
            user.StartReach(angle);
            ghost.StartReach(angle);
        }

        var message = await client.RentAsync();
        var probesNow = bins >= nextProbe && probing.IsCompleted;
        message.Restarts = restarts;
        message.ModelCopy = probesNow ? probed : null;
        user.Sense();
        Tell(message);
        Show(message.Extras);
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
            var (history, seconds, copy, population) = (probes, Seconds, probed, neurons);
            probing = Task.Run(() => history.Add(seconds, copy, population));
            nextProbe = bins + BinsPerProbe;
        }

        Interlocked.Increment(ref bins);
    }

    // The intent always goes along, for the page to draw. A server that adapts from the cursor only scores with it.
    private void Tell(Exchange message)
    {
        user.Spikes.CopyTo(message.Counts);
        user.Intended.CopyTo(message.Label);
        message.LabelKind = LabelKind.Target;
        message.Points = teacher.Adaptation == Adaptation.Cursor;
        user.Position.CopyTo(message.Cursor);
        if (teacher.TellsGoal)
        {
            user.Target.CopyTo(message.Goal);
        }
    }

    private void Show(float[] extras)
    {
        user.Target.CopyTo(extras, 0);
        user.Position.CopyTo(extras, 2);
        ghost.Position.CopyTo(extras, 4);
        var believed = extras.AsSpan(6);
        believed.Fill(float.NaN);

        // The rig has the reply to its last bin, so the belief stands still.
        if (loop.Runner.IsLearning && loop.Runner.CursorTeacher is { BelievedGoal: { } goal } believer)
        {
            believer.Screen.ToUnits(goal, believed);
        }
    }

    // A decoder that has learned new neurons no longer fits the aligner's first day, so each teacher starts afresh.
    private void SwitchTo(DemoTeacher next)
    {
        loop.Runner.SwitchAtRestart(next.Calibrated.Clone(), next.Adaptation);
        needsCheckpoint = true;
        Begin(next);
    }

    [MemberNotNull(nameof(teacher), nameof(probes), nameof(probed), nameof(user), nameof(ghost))]
    private void Begin(DemoTeacher next)
    {
        probed = next.Calibrated.Clone();
        probes = new ProbeHistory(next.Calibrated.Clone(), probeSeed);
        events = [];
        teacher = next;
        neurons = healthy;
        nextProbe = bins;
        (user, ghost) = Cursors();
    }

    // The population is replaced and not changed, since a probe may be reading it.
    private void Disrupt(DisruptionKind kind)
    {
        neurons = (kind == DisruptionKind.None ? healthy : neurons).Snapshot();
        neurons.Disrupt(new Disruption(kind, teacher.Share), rng);
        (user, ghost) = Cursors();
        (events, nextProbe) = ([.. events.TakeLast(MostEvents - 1), (Seconds, NameOf(kind))], bins);
    }

    private (ClosedLoop User, ClosedLoop Ghost) Cursors() => (
        new ClosedLoop(neurons, null, (long)rng.NextBits()),
        new ClosedLoop(neurons, teacher.Calibrated.Clone(), (long)rng.NextBits()));
}
