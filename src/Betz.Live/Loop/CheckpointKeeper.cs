using System.Diagnostics;
using Betz.Models;

namespace Betz.Live.Loop;

/// <summary>Copies the model on the decoding thread, and writes the copy on another.</summary>
internal sealed class CheckpointKeeper(Model model, LiveOptions options, Counters counters, Notices notices)
{
    private readonly Model? outgoing = options.CheckpointPath is null ? null : model.Clone();
    private Task writing = Task.CompletedTask;
    private byte[]? written;
    private long takenAt = Stopwatch.GetTimestamp(), binsThen;
    private long taken, finished;
    private volatile string? failure;

    /// <summary>The last checkpoint; before the first, the model as it started.</summary>
    public Model Last { get; } = model.Clone();

    /// <summary>Why the latest write failed, if it did.</summary>
    public string? Failure => failure;

    /// <summary>
    /// True until the transports have started. A file written after a failed start would get the corrected command
    /// refused, or replace that of a server which is already running.
    /// </summary>
    public bool NeverServed { get; set; }

    public bool IsDue => outgoing is not null && counters[Counter.Bins] > binsThen
        && Stopwatch.GetElapsedTime(takenAt) >= options.CheckpointEvery;

    public void Take()
    {
        Last.CopyStateFrom(model);
        (takenAt, binsThen) = (Stopwatch.GetTimestamp(), counters[Counter.Bins]);
        Interlocked.Increment(ref taken);
        if (outgoing is null)
        {
            counters.Add(Counter.Checkpoints);
            Volatile.Write(ref finished, taken);
        }
    }

    /// <summary>Starts writing the last checkpoint if the disk is free. On a slow disk a newer one takes its turn.</summary>
    public void Dispatch()
    {
        if (writing.IsCompleted && Volatile.Read(ref finished) < taken)
        {
            StartWriting(taken);
        }
    }

    /// <summary>Waits, on any other thread, until every checkpoint taken so far has been written or has failed.</summary>
    public async Task WrittenAsync(CancellationToken cancel)
    {
        for (var wanted = Volatile.Read(ref taken); Volatile.Read(ref finished) < wanted;)
        {
            await Task.Delay(5, cancel);
        }
    }

    public void Finish()
    {
        if (outgoing is null || (NeverServed && counters[Counter.Bins] == 0))
        {
            return;
        }

        writing.Wait();
        Take();
        Dispatch();
        writing.Wait();
    }

    private void StartWriting(long number)
    {
        outgoing!.CopyStateFrom(Last);

        // A thread of its own, since the pool's few threads carry the replies.
        writing = Task.Factory.StartNew(() =>
        {
            try
            {
                written = Checkpoint.Write(outgoing, options.CheckpointPath!, written);
                counters.Add(Counter.Checkpoints);
                failure = null;
            }
            catch (InvalidInputException error)
            {
                counters.Add(Counter.CheckpointFailures);
                failure = error.Message;
                notices.Say($"A checkpoint was not written. {error.Message}");
            }

            Volatile.Write(ref finished, number);
        }, TaskCreationOptions.LongRunning);
    }
}
