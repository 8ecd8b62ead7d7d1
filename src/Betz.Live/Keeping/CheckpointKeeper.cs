using System.Diagnostics;
using Betz.Live.Watching;
using Betz.Models;

namespace Betz.Live.Keeping;

/// <summary>Copies the model on the decoding thread, and writes the copy on another.</summary>
internal sealed class CheckpointKeeper(Model start, string? path, TimeSpan period, Board board)
{
    private readonly Counters counters = board.Counters;
    private Model? outgoing = path is null ? null : start.Clone();
    private Task writing = Task.CompletedTask;
    private byte[]? written;
    private long takenAt = Stopwatch.GetTimestamp(), binsThen;
    private long taken, finished;
    private volatile string? failure;

    /// <summary>The last checkpoint; before the first, the model as it started.</summary>
    public Model Last { get; private set; } = start.Clone();

    /// <summary>Why the latest write failed, if it did.</summary>
    public string? Failure => failure;

    /// <summary>
    /// True until the transports have started. A file written after a failed start would get the corrected command
    /// refused, or replace that of a server which is already running.
    /// </summary>
    public bool NeverServed { get; set; }

    public bool IsDue => outgoing is not null && counters[Counter.Bins] > binsThen
        && Stopwatch.GetElapsedTime(takenAt) >= period;

    public void Take(Model model)
    {
        Last = Copy(model, Last);
        takenAt = Stopwatch.GetTimestamp();
        binsThen = counters[Counter.Bins];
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

    public void Finish(Model model)
    {
        if (outgoing is null || (NeverServed && counters[Counter.Bins] == 0))
        {
            return;
        }

        writing.Wait();
        Take(model);
        Dispatch();
        writing.Wait();
    }

    /// <summary>Uses the spare model's memory, unless a reload has brought another kind.</summary>
    private static Model Copy(Model model, Model spare)
    {
        var copy = spare.IsCopyOf(model) ? spare : model.Clone();
        copy.CopyStateFrom(model);
        copy.Output = model.Output;
        return copy;
    }

    private void StartWriting(long number)
    {
        outgoing = Copy(Last, outgoing!);

        // A thread of its own, since the pool's few threads carry the replies.
        writing = Task.Factory.StartNew(() =>
        {
            try
            {
                written = Checkpoint.Write(outgoing, path!, written);
                counters.Add(Counter.Checkpoints);
                failure = null;
            }
            catch (InvalidInputException error)
            {
                counters.Add(Counter.CheckpointFailures);
                failure = error.Message;
                board.Notices.Say($"A checkpoint was not written. {error.Message}");
            }

            Volatile.Write(ref finished, number);
        }, TaskCreationOptions.LongRunning);
    }
}
