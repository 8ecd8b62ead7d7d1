using Betz.Teaching;

namespace Betz.Live.Watching;

/// <summary>
/// The runner's latest bins, each with the server's note. The session writes over the oldest without asking; the log and the
/// viewers follow at their own pace, and find out if they were overtaken.
/// </summary>
internal sealed class BinRing(BinQueue queue, LiveShape shape)
{
    private const int MostValues = 4 << 20, TextBytes = 8 << 20;

    private readonly BinNote[] notes = [.. Enumerable.Range(0, queue.Capacity).Select(_ => new BinNote(shape.Extras))];
    private long begun, predicted, settled;

    public TextRing Texts { get; } = new(TextBytes);

    /// <summary>How many bins have their prediction.</summary>
    public long Predicted => Volatile.Read(ref predicted);

    /// <summary>How many bins can no longer get a label.</summary>
    public long Settled => Volatile.Read(ref settled);

    /// <summary>The note itself, which only the session can rely on.</summary>
    public BinNote this[long index] => notes[index % notes.Length];

    /// <summary>How many settled bins a ring keeps.</summary>
    public static int KeptBins(int channels) => Math.Clamp(MostValues / channels, 1024, 8192);

    /// <summary>Shows other threads how far the runner has come.</summary>
    public void Publish()
    {
        Interlocked.Exchange(ref begun, queue.Begun);
        Volatile.Write(ref predicted, queue.Predicted);
        Volatile.Write(ref settled, queue.Settled);
    }

    /// <summary>Copies a bin on any thread. False if it has been written over, as the slot of the next bin may be.</summary>
    public bool TryCopy(long index, RunBin bin, BinNote note)
    {
        bin.CopyFrom(queue[index]);
        note.CopyFrom(this[index]);
        return Interlocked.Read(ref begun) - index < notes.Length;
    }
}
