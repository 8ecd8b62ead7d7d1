using System.Net.Sockets;
using System.Text;

namespace Betz.Live.Redis;

/// <summary>The few stream commands that a node needs, for one thread. The connection is its own, so a read may block it.</summary>
internal sealed class StreamConnection : IDisposable
{
    public const int Batch = 64;

    private const int BlockMilliseconds = 100;

    private readonly RespSocket socket;

    public StreamConnection(RedisServer server)
    {
        socket = new RespSocket(server.EndPoint);
        try
        {
            socket.Ask(string.IsNullOrEmpty(server.Password) ? ["PING"] : ["AUTH", server.Password]);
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

    public StreamEntry? Last(string stream) =>
        socket.Ask("XREVRANGE", stream, "+", "-", "COUNT", 1) is object?[] and [var last] ? ToEntry(last) : null;

    public string NewestId(string stream) => Last(stream)?.Id ?? "0-0";

    /// <summary>The entries after an id, as soon as there are any; none after a short wait.</summary>
    public StreamEntry[] ReadAfter(string stream, string id) =>
        socket.Ask("XREAD", "COUNT", Batch, "BLOCK", BlockMilliseconds, "STREAMS", stream, id)
            is object?[] and [object?[] and [_, object?[] entries]]
            ? Array.ConvertAll(entries, ToEntry)
            : [];

    public void Add(string stream, EntryField[] fields, int mostEntries) => socket.Ask(
        ["XADD", stream, "MAXLEN", "~", mostEntries, "*", .. fields.SelectMany(field => new object[] { field.Name, field.Value! })]);

    public void Dispose() => socket.Dispose();

    private static StreamEntry ToEntry(object? reply) => reply is object?[] and [byte[] id, object?[] words]
        ? new(Encoding.UTF8.GetString(id), [.. words.Chunk(2).Select(ToField)])
        : throw new IOException("The reply is not a stream entry.");

    private static EntryField ToField(object?[] pair) =>
        pair is [byte[] name, byte[] value] ? new(Encoding.UTF8.GetString(name), value) : throw new IOException("A field is malformed.");
}
