namespace Betz.Studies.Batches;

/// <summary>A Slurm task has done its one piece, and the command that led to it should stop.</summary>
internal sealed class PieceDoneException : Exception;

/// <summary>
/// Runs the batches of a sweep, a comparison or a study: on this machine's threads or on Slurm, and with a store, only the pieces
/// that it lacks. No result depends on which.
/// </summary>
internal sealed class Runner(int jobs)
{
    private const string Lost = "Its job ended without a result, perhaps at the limit of `Time` or `Memory`. See slurm/*.log.";

    public ResultStore? Store { get; init; }

    /// <summary>It needs a store.</summary>
    public SlurmArray? Cluster { get; init; }

    /// <summary>
    /// For a Slurm task that repeats a whole command: earlier batches come from the store, and only this piece is run.
    /// </summary>
    public string? OnlyKey { get; init; }

    /// <summary>Is told the share of the current batch that is done, and what to say of it.</summary>
    public Action<double, string>? Progress { get; set; }

    /// <summary>How many pieces so far had their result in the store.</summary>
    public int Reused { get; private set; }

    /// <summary>Returns the results in the order of the pieces. Those with the same key are run once.</summary>
    /// <param name="pieces">The batch.</param>
    /// <param name="describe">What to say of a piece that has just ended, given its place in the batch.</param>
    /// <exception cref="PieceDoneException"><see cref="OnlyKey"/> was in this batch.</exception>
    public T[] Run<T>(IReadOnlyList<IPiece<T>> pieces, Func<int, T, string> describe)
        where T : class, IResult
    {
        if (OnlyKey is not null)
        {
            return Replay(pieces);
        }

        Store?.Create();
        Cluster?.Wait(left => Progress?.Invoke(0, $"Waiting for {Readable.Count(left, "trial")} of an earlier run"));
        var distinct = pieces.Index().DistinctBy(each => each.Item.Key).ToList();
        var results = distinct.ToDictionary(each => each.Item.Key, each => Store?.FindSound<T>(each.Item.Key));
        var pending = distinct.FindAll(each => results[each.Item.Key] is null);
        Reused += pieces.Count(piece => results[piece.Key] is not null);
        if (Cluster is null)
        {
            var done = 0;
            SideBySide.Run(pending.Count, jobs, at => pending[at].Item.Run(), (at, result) =>
            {
                var (index, piece) = pending[at];
                Store?.Save(piece.Key, result);
                results[piece.Key] = result;
                Progress?.Invoke((double)++done / pending.Count, $"{done} of {pending.Count}: {describe(index, result)}");
            });
        }
        else if (pending.Count > 0)
        {
            pending.ForEach(each => Store!.Forget(each.Item.Key));
            Cluster.Submit(pending.ConvertAll(each => each.Item.Ticket));
            Cluster.Wait(left =>
                Progress?.Invoke(1 - ((double)left / pending.Count), $"{left} of {pending.Count} queued or running"));
        }

        return [.. pieces.Select(piece => results[piece.Key] ?? Collect(piece))];
    }

    private T[] Replay<T>(IReadOnlyList<IPiece<T>> pieces)
        where T : class, IResult
    {
        if (pieces.FirstOrDefault(piece => piece.Key == OnlyKey) is not { } own)
        {
            return [.. pieces.Select(Collect)];
        }

        Store!.Save(own.Key, own.Run());
        throw new PieceDoneException();
    }

    private T Collect<T>(IPiece<T> piece)
        where T : class, IResult => Store!.Find<T>(piece.Key) ?? piece.Failed(Lost);
}
