using System.Buffers;
using System.Net.Sockets;

namespace Betz.Live.Redis;

/// <summary>The few stream commands that a node needs, on a connection of one thread, which a read may block.</summary>
internal sealed class StreamConnection : IDisposable
{
    private const int BlockMilliseconds = 100;

    private readonly RespSocket socket;
    private readonly RespCommand command = new();
    private readonly ArrayBufferWriter<byte> name = new();

    public StreamConnection(RedisServer server)
    {
        socket = new RespSocket(server.EndPoint);
        try
        {
            Tell(string.IsNullOrEmpty(server.Password) ? command.Begin("PING"u8) : command.Begin("AUTH"u8).Add(server.Password));
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public static bool IsFailure(Exception error) =>
        error is RedisRefusalException or SocketException or IOException or ObjectDisposedException;

    /// <summary>For the first contact, when a failure is more likely a mistake than an outage.</summary>
    public static T OrRefuse<T>(RedisServer server, Func<T> contact)
    {
        try
        {
            return contact();
        }
        catch (Exception error) when (IsFailure(error))
        {
            throw new InvalidInputException(
                error is RedisRefusalException
                    ? $"Redis at {server.Name} answered '{error.Message}'. Check the streams' names and BETZ_REDIS_PASSWORD."
                    : $"Redis at {server.Name} cannot be reached. Start it, or check the address and BETZ_REDIS_PASSWORD.",
                error);
        }
    }

    public StreamEntry? Last(string stream)
    {
        socket.Send(command.Begin("XREVRANGE"u8).Add(stream).Add("+"u8).Add("-"u8).Add("COUNT"u8).AddDigits(1));
        var last = socket.ReadCount() > 0 ? new StreamEntry() : null;
        last?.ReadFrom(socket);
        return last;
    }

    public StreamId NewestId(string stream) => Last(stream)?.Id ?? default;

    /// <summary>All zero for a stream that does not exist. Null before Redis 7, or if this user may not ask.</summary>
    public StreamCensus? Census(string stream)
    {
        try
        {
            socket.Send(command.Begin("EXISTS"u8).Add(stream));
            if (socket.ReadInteger() == 0)
            {
                return default(StreamCensus);
            }

            socket.Send(command.Begin("XINFO"u8).Add("STREAM"u8).Add(stream));
            return ReadCensus();
        }
        catch (RedisRefusalException)
        {
            return null;
        }
    }

    /// <summary>Sends any command that is answered by a status or a string.</summary>
    public void Tell(RespCommand order)
    {
        socket.Send(order);
        socket.Skip();
    }

    /// <summary>
    /// Adds what is in the outbox, and fetches each stream's entries after its cursor as soon as any has some; none after a short
    /// wait. Both go out in one write.
    /// </summary>
    public void AddThenFetch(Outbox? outbox, ReadOnlySpan<StreamCursor> cursors)
    {
        outbox?.QueueOn(socket);
        command.Begin("XREAD"u8).Add("COUNT"u8).AddDigits(StreamCursor.Batch);
        command.Add("BLOCK"u8).AddDigits(BlockMilliseconds).Add("STREAMS"u8);
        foreach (var cursor in cursors)
        {
            cursor.Forget();
            command.Add(cursor.Key);
        }

        foreach (var cursor in cursors)
        {
            command.AddDigits(cursor.Position);
        }

        socket.Send(command);
        outbox?.Confirm(socket);
        for (var streams = socket.ReadCount(); streams > 0; streams--)
        {
            _ = socket.ReadCount();
            cursors[ReadWord().SequenceEqual(cursors[0].Key) ? 0 : ^1].ReadFrom(socket);
        }
    }

    public void Dispose() => socket.Dispose();

    private StreamCensus? ReadCensus()
    {
        var census = new StreamCensus(Added: -1, Length: 0, Last: default);
        for (var left = socket.ReadCount() / 2; left > 0; left--)
        {
            var key = ReadWord();
            if (key.SequenceEqual("entries-added"u8))
            {
                census = census with { Added = socket.ReadInteger() };
            }
            else if (key.SequenceEqual("length"u8))
            {
                census = census with { Length = socket.ReadInteger() };
            }
            else if (key.SequenceEqual("last-generated-id"u8))
            {
                census = census with { Last = StreamId.Parse(ReadWord()) };
            }
            else
            {
                socket.SkipValue();
            }
        }

        return census.Added < 0 ? null : census;
    }

    private ReadOnlySpan<byte> ReadWord()
    {
        name.ResetWrittenCount();
        socket.ReadBulk(name);
        return name.WrittenSpan;
    }
}
