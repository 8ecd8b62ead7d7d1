using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Betz.Live.Keeping;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Running;
using Betz.Training;

namespace Betz.Live.Loop;

/// <summary>
/// The decoding thread, which owns the model from now on and waits for nothing but the next message. While it sleeps, the thread
/// that brings a bin takes its turn: waking another core can cost more than a step.
/// </summary>
internal sealed class LiveLoop : IDisposable
{
    private const int IdleMilliseconds = 50;

    // A flood has no such gaps. It goes through the queue, so that reading and decoding have a core each.
    private static readonly TimeSpan Lull = TimeSpan.FromMicroseconds(100);

    // A control that has been carried out must not seem to fail because a disk hangs.
    private static readonly TimeSpan DiskPatience = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<Exchange> inbox = new();
    private readonly Doorbell arrived = new();
    private readonly Lock turn = new();
    private readonly Controls controls;
    private long servedAt;
    private volatile bool stopping;
    private volatile ExceptionDispatchInfo? broken;

    public LiveLoop(Model model, LiveOptions options)
    {
        Options = options;
        model.Reset();
        Runner = new Runner(model, options.Policy with { KeptBins = BinRing.KeptBins(model.Channels) });
        options.Masked.ToList().ForEach(channel => Runner.Mask(channel));
        Board = new Board(Runner, options.ExtraFields.Sum(field => field.Length), options.Notify);
        Runner.Notify = Notices.Say;
        Checkpoints = new CheckpointKeeper(
            Runner, Board, options.CheckpointPath, options.CheckpointEvery, options.Resumes, IsAlarmed);
        controls = new Controls(Runner, Board, Checkpoints, options);
        Session = new LiveSession(Runner, Board, controls);
        Log = options.LogPath is null ? null : new SessionLog(options.LogPath, model, Board);
        Ended = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public LiveOptions Options { get; }

    /// <summary>Other threads may read its properties, and nothing more.</summary>
    public Runner Runner { get; }

    public Board Board { get; }

    public LiveShape Shape => Board.Shape;

    public Counters Counters => Board.Counters;

    public Notices Notices => Board.Notices;

    public CheckpointKeeper Checkpoints { get; }

    public LiveSession Session { get; }

    public Recalibration? Recalibration => controls.Recalibration;

    public SessionLog? Log { get; }

    /// <summary>Completes on disposal, or earlier with the exception that broke the thread.</summary>
    public Task Ended { get; }

    public LiveClient Connect(int window = LiveClient.Window) => new(this, window, resumesInLoop: false);

    /// <summary>
    /// A client whose wait for a reply ends on the thread that decoded, which saves waking another. It must not block there.
    /// </summary>
    public LiveClient ConnectInline() => new(this, LiveClient.Window, resumesInLoop: true);

    /// <summary>
    /// Carries out a control, and waits until what it saves is on disk. Returns the answered message.
    /// </summary>
    public async Task<Exchange> ControlAsync(Action<Exchange> fill, CancellationToken cancel = default)
    {
        var client = Connect(window: 1);
        var message = await client.RentAsync(cancel);
        message.Request = Request.Control;
        fill(message);
        await client.AskAsync(message, cancel);
        if (message is { Error: null, Control: Control.Checkpoint })
        {
            await Checkpoints.WrittenAsync(cancel);
            message.Error = Checkpoints.Failure;
            message.Saved = message.Error is null ? Options.CheckpointPath : null;
        }
        else if (message is { Error: null, Control: Control.Freeze or Control.Resume or Control.Rollback or Control.Reload })
        {
            await Task.WhenAny(Checkpoints.WrittenAsync(cancel), Task.Delay(DiskPatience, cancel));
        }

        return message;
    }

    /// <summary>Answers what has been posted, writes a last checkpoint and closes the log.</summary>
    public void Dispose()
    {
        stopping = true;
        arrived.Ring();
        try
        {
            Ended.GetAwaiter().GetResult();
        }
        finally
        {
            Log?.Dispose();
            Notices.Dispose();
        }
    }

    internal void Post(Exchange message)
    {
        message.PostedAt = Stopwatch.GetTimestamp();
        message.PostedOn = DateTime.UtcNow;
        if (message is { Request: Request.Control, Error: null })
        {
            controls.Prepare(message);
        }

        if (!TryServeHere(message))
        {
            inbox.Enqueue(message);
            arrived.Ring();
        }
    }

    /// <summary>A checkpoint from a time of alarm is not one that a plain rollback goes to.</summary>
    private bool IsAlarmed() => Session.Alarms.Active.Count > 0 || Runner.Record.HasAlarm;

    private bool TryServeHere(Exchange message)
    {
        if (message.Request is not (Request.Bin or Request.Label) || controls.HasOffer || !turn.TryEnter())
        {
            return false;
        }

        try
        {
            // Messages leave the queue only within a turn, so an empty queue means that all earlier ones have their replies.
            if (stopping || broken is not null || !inbox.IsEmpty || Stopwatch.GetElapsedTime(servedAt) < Lull)
            {
                return false;
            }

            Serve(message);
            return true;
        }
        finally
        {
            turn.Exit();
        }
    }

    private void Serve(Exchange message)
    {
        try
        {
            Session.Handle(message);
            Checkpoints.Observe();
            message.Client.Answer(message);
            servedAt = Stopwatch.GetTimestamp();
        }
        catch (Exception error)
        {
            // Whichever thread met it, the decoding thread ends with it.
            broken = ExceptionDispatchInfo.Capture(error);
            arrived.Ring();
        }
    }

    private void Run()
    {
        while (!stopping || !inbox.IsEmpty)
        {
            if (inbox.IsEmpty)
            {
                arrived.Wait(IdleMilliseconds);
            }

            if (!inbox.IsEmpty || Checkpoints.IsDue || controls.HasOffer || broken is not null)
            {
                TakeTurn();
            }

            Checkpoints.Dispatch();
        }

        lock (turn)
        {
            broken?.Throw();
            Session.Finish();
            Checkpoints.Finish();
        }
    }

    private void TakeTurn()
    {
        lock (turn)
        {
            broken?.Throw();
            controls.TakeOffer();
            if (inbox.TryDequeue(out var message))
            {
                Serve(message);
            }

            broken?.Throw();
            Checkpoints.CatchUp();
        }
    }
}
