namespace Betz.Live.Watching;

/// <summary>
/// What the server counts. docs/live.md says what each means; the names are keys of the status and the metrics.
/// </summary>
internal enum Counter
{
    Bins,
    Learned,
    StaleLabels,
    Refused,
    MissedBins,
    LateBins,
    OverloadWaits,
    Limited,
    Fallbacks,
    Rollbacks,
    Reloads,
    Checkpoints,
    CheckpointFailures,
    LogRowsLost,
    ViewerFramesSkipped,
    ClientsDropped,
    Forbidden,
    Withheld,
    TrimmedEntries,
}

internal sealed class Counters
{
    private readonly long[] values = new long[Enum.GetValues<Counter>().Length];

    public long this[Counter counter] => Volatile.Read(ref values[(int)counter]);

    public void Set(Counter counter, long value) => Volatile.Write(ref values[(int)counter], value);

    public long Add(Counter counter, long amount = 1) => Interlocked.Add(ref values[(int)counter], amount);
}
