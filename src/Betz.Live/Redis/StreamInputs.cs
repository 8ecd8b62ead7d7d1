namespace Betz.Live.Redis;

/// <summary>The streams that a node reads: its bins, and perhaps another node's labels.</summary>
internal sealed class StreamInputs
{
    private readonly StreamCursor bins;
    private readonly StreamCursor? labels;

    /// <summary>
    /// Begins after what the streams now hold. Unlike '$', a fixed id loses nothing added before the first read.
    /// </summary>
    public StreamInputs(RedisOptions options)
    {
        bins = new StreamCursor(options.InputStream);
        labels = options.LabelStream is null ? null : new StreamCursor(options.LabelStream);
        Cursors = labels is null ? [bins] : [bins, labels];
        StreamConnection.OrRefuse(options.Server, () =>
        {
            // A key that is not a stream fails here rather than at the first bin.
            using var connection = new StreamConnection(options.Server);
            Array.ForEach(Cursors, cursor => cursor.Position = connection.NewestId(cursor.Stream));
            if (connection.Census(bins.Stream) is { } census)
            {
                bins.Position = census.Last;
                bins.Passed = census.Added;
            }

            return (connection.Last(options.OutputStream), connection.Last(options.ErrorStream));
        });
    }

    public StreamCursor[] Cursors { get; }

    public StreamCursor Bins => bins;

    public bool IsOverloaded => bins.WasFull;

    /// <summary>Sends what is in the outbox, and waits a little for new entries.</summary>
    public void Fetch(StreamConnection connection, Outbox outbox)
    {
        connection.AddThenFetch(outbox, Cursors);

        // A read that had to wait is woken by one stream alone, though the same transaction may have filled both.
        if (labels is not null && Math.Min(bins.Fetched, labels.Fetched) == 0 && bins.Fetched + labels.Fetched > 1)
        {
            connection.AddThenFetch(null, Cursors);
        }
    }

    /// <summary>
    /// The next entry in the order of time, so that a backlog cannot make labels late. Null when the streams must be
    /// fetched again,
    /// as they must once one of them may hold an earlier entry.
    /// </summary>
    public (StreamEntry Entry, bool IsLabel)? Take()
    {
        if (bins is { Next: null, WasFull: true } || labels is { Next: null, WasFull: true })
        {
            return null;
        }

        // Within one millisecond the order is unknown, and a label cannot have come before its bin.
        var isLabel = labels?.Next is { } label && (bins.Next is null || label.Id.Time < bins.Next.Id.Time);
        return isLabel ? (labels!.Take(), true) : bins.Next is null ? null : (bins.Take(), false);
    }

    /// <summary>
    /// A stream may be made anew with lower ids, or restored from an older snapshot whose bins must not teach twice.
    /// </summary>
    public void FollowRestarts(StreamConnection connection)
    {
        foreach (var cursor in Cursors)
        {
            var newest = connection.NewestId(cursor.Stream);
            cursor.Position = newest.IsBefore(cursor.Position) ? newest : cursor.Position;
        }
    }
}
