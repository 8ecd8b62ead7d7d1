namespace Betz.Live.Loop;

/// <summary>All that happened to one bin.</summary>
internal sealed class BinRecord(LiveShape shape)
{
    private readonly float[] values = new float[shape.Channels + (3 * shape.Outputs) + shape.Extras];

    public long Sequence { get; set; }

    public bool Restarts { get; set; }

    public bool Frozen { get; set; }

    public bool Learned { get; set; }

    /// <summary>Whether earlier weights were put back since the bin before.</summary>
    public bool Restored { get; set; }

    public LabelKind LabelKind { get; set; }

    /// <summary>From the arrival of the message to its prediction, the wait in the queue included.</summary>
    public float LatencyMicroseconds { get; set; }

    public LiveClient? Client { get; set; }

    public Span<float> Counts => values.AsSpan(0, shape.Channels);

    public Span<float> Label => values.AsSpan(shape.Channels, shape.Outputs);

    /// <summary>As the model gave it.</summary>
    public Span<float> Prediction => values.AsSpan(shape.Channels + shape.Outputs, shape.Outputs);

    /// <summary>After the limit on speed.</summary>
    public Span<float> Sent => values.AsSpan(shape.Channels + (2 * shape.Outputs), shape.Outputs);

    public Span<float> Extras => values.AsSpan(shape.Channels + (3 * shape.Outputs));

    public void CopyFrom(BinRecord other)
    {
        (Sequence, Restarts, Frozen, Learned, Restored) =
            (other.Sequence, other.Restarts, other.Frozen, other.Learned, other.Restored);
        (LabelKind, LatencyMicroseconds) = (other.LabelKind, other.LatencyMicroseconds);
        other.values.CopyTo(values, 0);
    }
}
