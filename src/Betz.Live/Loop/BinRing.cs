namespace Betz.Live.Loop;

/// <summary>
/// The latest bins. The session writes over the oldest without asking; the log and the viewers follow at their own pace,
/// and find out if they were overtaken.
/// </summary>
internal sealed class BinRing
{
    private const int MostValues = 4 << 20;

    private readonly BinRecord[] records;
    private long begun, predicted, settled;

    public BinRing(LiveShape shape)
    {
        var capacity = Math.Clamp(MostValues / shape.Channels, 4 * LiveClient.Window, 8192) + shape.LatencyBins;
        records = [.. Enumerable.Range(0, capacity).Select(_ => new BinRecord(shape))];
    }

    public int Capacity => records.Length;

    public long Begun => Volatile.Read(ref begun);

    /// <summary>How many bins have their prediction.</summary>
    public long Predicted { get => Volatile.Read(ref predicted); set => Volatile.Write(ref predicted, value); }

    /// <summary>How many bins can no longer get a label.</summary>
    public long Settled { get => Volatile.Read(ref settled); set => Volatile.Write(ref settled, value); }

    /// <summary>The record itself, which only the session can rely on.</summary>
    public BinRecord this[long index] => records[index % records.Length];

    public BinRecord Begin() => this[Interlocked.Increment(ref begun) - 1];

    /// <summary>Copies a record on any thread. False if it has been written over.</summary>
    public bool TryCopy(long index, BinRecord copy)
    {
        copy.CopyFrom(this[index]);
        Interlocked.MemoryBarrier();
        return Begun - index <= records.Length;
    }
}
