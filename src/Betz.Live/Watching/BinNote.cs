namespace Betz.Live.Watching;

/// <summary>What the server knows of a bin and the runner does not.</summary>
internal sealed class BinNote(int extras)
{
    public long Sequence { get; set; }

    public DateTime Arrived { get; set; }

    /// <summary>From the arrival of the message to its prediction, the wait in the queue included.</summary>
    public float LatencyMicroseconds { get; set; }

    /// <summary>The rig's own keys that came with the counts.</summary>
    public TextRing.Place Passed { get; set; }

    /// <summary>Those that came with a label of its own message.</summary>
    public TextRing.Place PassedWithLabel { get; set; }

    public float[] Extras { get; } = new float[extras];

    public void CopyFrom(BinNote other)
    {
        Sequence = other.Sequence;
        Arrived = other.Arrived;
        LatencyMicroseconds = other.LatencyMicroseconds;
        Passed = other.Passed;
        PassedWithLabel = other.PassedWithLabel;
        other.Extras.CopyTo(Extras, 0);
    }
}
