using System.Collections.Concurrent;
using System.Diagnostics;
using Betz.Evaluation;
using Betz.Models;

namespace Betz.Live.Loop;

/// <summary>The decoding thread, which owns the model from now on. It waits for nothing but the next message.</summary>
internal sealed class LiveLoop : IDisposable
{
    private const int IdleMilliseconds = 50;

    private readonly ConcurrentQueue<Exchange> inbox = new();
    private readonly Doorbell arrived = new();
    private volatile bool stopping;

    public LiveLoop(Model model, LiveOptions options)
    {
        options.Adaptation.RequireOf(model);
        (Options, Shape) = (options, LiveShape.Of(model, options));
        model.Reset();
        (Ring, Channels, Notices) = (new BinRing(Shape), new ChannelWatch(Shape), new Notices(options.Notify));
        Checkpoints = new CheckpointKeeper(model, options, Counters, Notices);
        Session = new LiveSession(model, this);
        Log = options.LogPath is null ? null : new SessionLog(options.LogPath, model, this);
        Ended = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public LiveOptions Options { get; }

    public LiveShape Shape { get; }

    public Counters Counters { get; } = new();

    public BinRing Ring { get; }

    public ChannelWatch Channels { get; }

    public Notices Notices { get; }

    public CheckpointKeeper Checkpoints { get; }

    /// <summary>Other threads may read its properties, and nothing more.</summary>
    public LiveSession Session { get; }

    public SessionLog? Log { get; }

    /// <summary>Completes on disposal, or earlier with the exception that broke the thread.</summary>
    public Task Ended { get; }

    public LiveClient Connect(int window = LiveClient.Window) => new(this, window, resumesInLoop: false);

    /// <summary>
    /// A client whose wait for a reply ends on the decoding thread itself, which saves waking another. It must not block there.
    /// </summary>
    public LiveClient ConnectInline() => new(this, LiveClient.Window, resumesInLoop: true);

    /// <summary>
    /// Carries out a control, and for a checkpoint waits until it is on disk. Returns what went wrong, or null.
    /// </summary>
    public async Task<string?> ControlAsync(Control control, CancellationToken cancel = default)
    {
        var client = Connect(window: 1);
        var message = await client.RentAsync(cancel);
        (message.Request, message.Control) = (Request.Control, control);
        await client.AskAsync(message, cancel);
        if (control != Control.Checkpoint)
        {
            return message.Error;
        }

        await Checkpoints.WrittenAsync(cancel);
        return Checkpoints.Failure;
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
        inbox.Enqueue(message);
        arrived.Ring();
    }

    private void Run()
    {
        while (!stopping || !inbox.IsEmpty)
        {
            if (inbox.TryDequeue(out var message))
            {
                Session.Handle(message);
                message.Client.Answer(message);
            }
            else
            {
                arrived.Wait(IdleMilliseconds);
            }

            if (Checkpoints.IsDue)
            {
                Session.TakeCheckpoint();
            }

            Checkpoints.Dispatch();
        }

        Session.Drain();
        Session.RequireSound();
        Checkpoints.Finish();
    }
}
