namespace Betz.Live.Redis;

/// <summary>Entries that Redis has not yet confirmed. They outlive a connection, and go out again on the next.</summary>
internal sealed class Outbox(int? mostEntries)
{
    private readonly List<RespCommand> unconfirmed = [];
    private readonly Stack<RespCommand> spare = new();

    public int Count => unconfirmed.Count;

    /// <summary>A new entry for a stream, to which the caller adds names and values in turn.</summary>
    public RespCommand Add(string stream)
    {
        unconfirmed.Add(spare.TryPop(out var command) ? command : new());
        return unconfirmed[^1].BeginEntry(stream, mostEntries);
    }

    public void QueueOn(RespSocket socket)
    {
        foreach (var command in unconfirmed)
        {
            socket.Queue(command);
        }
    }

    /// <summary>Reads every reply. Redis goes on after a refusal, so the entries after one must not be sent again.</summary>
    public void Confirm(RespSocket socket)
    {
        RedisRefusalException? refusal = null;
        for (var refused = 0; refused < unconfirmed.Count;)
        {
            try
            {
                socket.Skip();
                spare.Push(unconfirmed[refused]);
                unconfirmed.RemoveAt(refused);
            }
            catch (RedisRefusalException error)
            {
                refusal ??= error;
                refused++;
            }
        }

        if (refusal is not null)
        {
            throw refusal;
        }
    }
}
