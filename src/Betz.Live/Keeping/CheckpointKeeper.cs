using System.Diagnostics;
using Betz.Evaluation;
using Betz.Live.Watching;
using Betz.Running;

namespace Betz.Live.Keeping;

/// <summary>Copies the model into the history on the decoding thread, and has the copies written on another.</summary>
internal sealed class CheckpointKeeper
{
    private readonly Runner runner;
    private readonly Board board;
    private readonly TimeSpan period;
    private readonly TroubleWatch trouble;
    private readonly CheckpointHistory history;
    private readonly CheckpointWriter? writer;
    private long savedAt = Stopwatch.GetTimestamp(), binsThen;
    private bool frozenThen;

    /// <param name="runner">Whose model is kept. It is frozen if the server that it resumes was.</param>
    /// <param name="board">For counts and notices.</param>
    /// <param name="path">The file of the latest state. Without one, nothing is written and nothing is periodic.</param>
    /// <param name="period">The time between periodic checkpoints.</param>
    /// <param name="resumes">Whether the model came from that file.</param>
    /// <param name="isAlarmed">Is asked after every message, so it must not allocate or wait.</param>
    public CheckpointKeeper(Runner runner, Board board, string? path, TimeSpan period, bool resumes, Func<bool> isAlarmed)
    {
        (this.runner, this.board, this.period) = (runner, board, period);
        Error = new RecentError(runner.Queue, board.Shape);
        trouble = new TroubleWatch(Error, isAlarmed);
        writer = path is null ? null : new CheckpointWriter(path, runner.Model, board);
        if (resumes && writer is not null)
        {
            Resume(writer.Shelf);
        }

        history = new CheckpointHistory(writer?.Shelf.Held ?? [], writer?.Shelf.LastId() ?? 0);
        var start = history.Add(runner.Model, CheckpointKind.Start, error: null, isTrusted: true);
        if (resumes)
        {
            writer?.Adopt(start);
        }
    }

    public RecentError Error { get; }

    /// <summary>Oldest first. Any thread may read it.</summary>
    public IReadOnlyList<KeptModel> History => history.All;

    /// <summary>Why the latest write failed, if it did.</summary>
    public string? Failure => writer?.Failure;

    /// <summary>
    /// True until the transports have started. A file written after a failed start would get the corrected command refused.
    /// </summary>
    public bool NeverServed { get; set; }

    /// <summary>Whether <see cref="CatchUp"/> has anything to do.</summary>
    public bool IsDue => writer is not null && (runner.Frozen != frozenThen || IsPeriodOver);

    private bool IsPeriodOver => board.Counters[Counter.Bins] > binsThen && Stopwatch.GetElapsedTime(savedAt) >= period;

    public bool IsOnDisk(KeptModel kept) => writer?.Holds(kept) ?? false;

    /// <summary>Follows the session after each message, on the thread that served it. It allocates nothing.</summary>
    public void Observe()
    {
        Error.Follow();
        trouble.Observe();
    }

    /// <summary>Takes a periodic checkpoint if it is time, and saves a freeze or its end.</summary>
    public void CatchUp()
    {
        if (!IsDue)
        {
            return;
        }

        runner.RequireSound();
        Save(IsPeriodOver ? Judge(CheckpointKind.Periodic) : null);
    }

    public KeptModel TakeForOperator()
    {
        runner.RequireSound();
        var kept = history.Add(runner.Model, CheckpointKind.Operator, Error.Rms, isTrusted: true);
        Save(kept);
        if (writer is null)
        {
            board.Counters.Add(Counter.Checkpoints);
        }

        return kept;
    }

    /// <summary>Keeps the model from before a swap, and saves the new one at once. Returns the former.</summary>
    public KeptModel Swap(CheckpointKind kind, Action swap)
    {
        runner.RequireSound();
        var before = Judge(kind);
        swap();
        Error.Restart();

        // The new model has proved nothing yet, so a plain rollback undoes the swap.
        Save(history.Add(runner.Model, CheckpointKind.Start, error: null, isTrusted: false));
        return before;
    }

    /// <summary>After a rollback: a restart must not bring back what it undid.</summary>
    public void BeginAgain()
    {
        Error.Restart();
        trouble.Restart();
        Save(null);
    }

    /// <summary>Does the decoding thread's share of writing, outside its turn.</summary>
    public void Dispatch()
    {
        if (writer is not null)
        {
            writer.Dispatch();
            history.Reserve(runner.Model);
        }
    }

    /// <summary>Waits, on any other thread, until every checkpoint taken so far has been written or has failed.</summary>
    public Task WrittenAsync(CancellationToken cancel) => writer?.WrittenAsync(cancel) ?? Task.CompletedTask;

    public void Finish()
    {
        if (writer is not null && !(NeverServed && board.Counters[Counter.Bins] == 0))
        {
            Save(null);
            writer.Finish();
        }
    }

    private void Resume(CheckpointShelf shelf)
    {
        if (shelf.Open(board.Notices.Say) && runner.Policy.Adaptation != Adaptation.None)
        {
            runner.Frozen = frozenThen = true;
            board.Notices.Say("Learning is frozen, as it was before the restart. The control 'resume' lets it go on.");
        }
    }

    private KeptModel Judge(CheckpointKind kind) => history.Add(runner.Model, kind, Error.Rms, trouble.Conclude());

    private void Save(KeptModel? kept)
    {
        frozenThen = runner.Frozen;
        if (kept is not null)
        {
            savedAt = Stopwatch.GetTimestamp();
            binsThen = board.Counters[Counter.Bins];
        }

        writer?.Post(runner.Model, kept?.Id, history.All, frozenThen);
    }
}
