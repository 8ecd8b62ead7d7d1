namespace Betz.Live.Redis;

/// <summary>A stream that is being read: how far it has been taken, and the entries that were fetched after that.</summary>
internal sealed class StreamCursor(string stream)
{
    public const int Batch = 64;

    private readonly StreamEntry[] entries = [.. Enumerable.Range(0, Batch).Select(_ => new StreamEntry())];
    private int count, taken;

    public string Stream => stream;

    public byte[] Key { get; } = System.Text.Encoding.UTF8.GetBytes(stream);

    /// <summary>The last entry that was taken.</summary>
    public StreamId Position { get; set; }

    /// <summary>How many of all entries ever added lie up to the position. Null if Redis does not count them.</summary>
    public long? Passed { get; set; }

    /// <summary>The oldest entry that was fetched and not taken. It lasts until the next fetch.</summary>
    public StreamEntry? Next => taken < count ? entries[taken] : null;

    public int Fetched => count;

    /// <summary>Whether the stream may hold more than was fetched.</summary>
    public bool WasFull => count == Batch;

    public StreamEntry Take()
    {
        Position = entries[taken].Id;
        Passed++;
        return entries[taken++];
    }

    public void Forget() => count = taken = 0;

    public void ReadFrom(RespSocket socket)
    {
        var fetched = socket.ReadCount() is <= Batch and var length ? length : throw RespSocket.NotRedis();
        foreach (var entry in entries.AsSpan(0, fetched))
        {
            entry.ReadFrom(socket);
        }

        count = fetched;
    }
}
