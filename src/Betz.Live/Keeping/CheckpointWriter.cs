using System.Diagnostics;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Storage;

namespace Betz.Live.Keeping;

/// <summary>Writes the latest state and the shelf on a thread of its own, and tries again for as long as that fails.</summary>
internal sealed class CheckpointWriter(string path, Model start, Board board)
{
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(2);

    private Model latest = start.Clone(), outgoing = start.Clone();
    private Order order = new(null, [], false);
    private Task writing = Task.CompletedTask;
    private byte[]? bytes;
    private long ordered, finished, startedAt;
    private bool isCounted;
    private volatile Order? inFile;
    private volatile string? failure;

    public CheckpointShelf Shelf { get; } = new(path);

    /// <summary>Why the latest write failed, if it did.</summary>
    public string? Failure => failure;

    public bool Holds(KeptModel kept) => inFile?.Id == kept.Id || Shelf.Held.Contains(kept);

    /// <summary>Notes that the file already is this checkpoint, as after a restart.</summary>
    public void Adopt(KeptModel kept) => inFile = new Order(kept.Id, [], false);

    /// <summary>Copies what is to be written. On a slow disk it takes the turn of an older state that still waits.</summary>
    /// <param name="model">The model in use.</param>
    /// <param name="id">Its checkpoint in the history, if it is one.</param>
    /// <param name="history">Of which the operator's go to the shelf.</param>
    /// <param name="frozen">Whether learning is.</param>
    public void Post(Model model, long? id, IReadOnlyList<KeptModel> history, bool frozen)
    {
        latest = CheckpointHistory.Copy(model, latest);
        order = new Order(id, [.. history.Where(kept => kept.Kind == CheckpointKind.Operator)], frozen);
        isCounted |= id is not null;
        Interlocked.Increment(ref ordered);
    }

    /// <summary>Starts writing if there is cause and the disk is free.</summary>
    public void Dispatch()
    {
        var retries = failure is not null && Stopwatch.GetElapsedTime(startedAt) >= RetryEvery;
        if (writing.IsCompleted && (retries || Volatile.Read(ref finished) < ordered))
        {
            Start(order, ordered, isCounted);
        }
    }

    /// <summary>Waits, on any other thread, until all that was posted so far has been written or has failed.</summary>
    public async Task WrittenAsync(CancellationToken cancel)
    {
        for (var wanted = Volatile.Read(ref ordered); Volatile.Read(ref finished) < wanted;)
        {
            await Task.Delay(5, cancel);
        }
    }

    /// <summary>Writes what was posted last, and waits for it.</summary>
    public void Finish()
    {
        writing.Wait();
        Start(order, ordered, counts: true);
        writing.Wait();
    }

    private void Start(Order current, long number, bool counts)
    {
        outgoing = CheckpointHistory.Copy(latest, outgoing);
        startedAt = Stopwatch.GetTimestamp();
        isCounted = false;

        // A thread of its own, since the pool's few threads carry the replies.
        writing = Task.Factory.StartNew(() =>
        {
            var ofShelf = Attempt(() => Shelf.Store(current.Operators, current.Frozen));
            var ofFile = Attempt(() => WriteFile(current));
            Report(ofFile ?? ofShelf, isRetry: number == finished, counts);
            Volatile.Write(ref finished, number);
        }, TaskCreationOptions.LongRunning);
    }

    private void WriteFile(Order current)
    {
        bytes = Checkpoint.Write(outgoing, path, bytes);
        inFile = current;
    }

    private string? Attempt(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (InvalidInputException error)
        {
            return error.Message;
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            return DiskFault.Refusal($"the history of '{path}'", error).Message;
        }
    }

    private void Report(string? problem, bool isRetry, bool counts)
    {
        if (problem is null ? counts || isRetry : !isRetry)
        {
            board.Counters.Add(problem is null ? Counter.Checkpoints : Counter.CheckpointFailures);
        }

        if (problem != failure)
        {
            board.Notices.Say(
                problem is null ? $"Checkpoints are written to '{path}' again." : $"A checkpoint was not written. {problem}");
        }

        failure = problem;
    }

    private sealed record Order(long? Id, KeptModel[] Operators, bool Frozen);
}
