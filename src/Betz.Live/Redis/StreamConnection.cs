using StackExchange.Redis;

namespace Betz.Live.Redis;

/// <summary>The few stream commands that a node needs, for one thread. The connection is its own, so a read may block it.</summary>
internal sealed class StreamConnection : IDisposable
{
    public const int Batch = 64;

    private const int BlockMilliseconds = 100;

    private readonly ConnectionMultiplexer connection;
    private readonly IDatabase database;

    public StreamConnection(RedisServer server)
    {
        connection = ConnectionMultiplexer.Connect(new ConfigurationOptions
        {
            EndPoints = { server.EndPoint },
            Password = server.Password,
            ClientName = "betz",
            Protocol = RedisProtocol.Resp2,
            ConnectRetry = 0,
            BacklogPolicy = BacklogPolicy.FailFast,
            TieBreaker = "",
            ConfigurationChannel = "",
            CommandMap = CommandMap.Create(["SUBSCRIBE"], available: false),
        });
        database = connection.GetDatabase();
    }

    public static bool IsFailure(Exception error) => error is RedisException or RedisTimeoutException;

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
                error is RedisServerException
                    ? $"Redis at {server.Name} answered '{error.Message}'. Check the streams' names and BETZ_REDIS_PASSWORD."
                    : $"Redis at {server.Name} cannot be reached. Start it, or check the address and BETZ_REDIS_PASSWORD.",
                error);
        }
    }

    public StreamEntry? Last(string stream) =>
        database.StreamRange(stream, count: 1, messageOrder: Order.Descending) is [var last] ? last : null;

    public RedisValue NewestId(string stream) => Last(stream)?.Id ?? "0-0";

    /// <summary>The entries after an id, as soon as there are any; none after a short wait.</summary>
    public StreamEntry[] ReadAfter(string stream, RedisValue id)
    {
        var streams = database.Execute("XREAD", "COUNT", Batch, "BLOCK", BlockMilliseconds, "STREAMS", (RedisKey)stream, id);
        return streams.IsNull ? [] : Array.ConvertAll((RedisResult[])streams[0][1]!, ToEntry);
    }

    public void Add(string stream, NameValueEntry[] fields, int mostEntries, bool confirmed = true) => database.StreamAdd(
        stream, fields, maxLength: mostEntries, useApproximateMaxLength: true,
        flags: confirmed ? CommandFlags.None : CommandFlags.FireAndForget);

    public void Dispose() => connection.Dispose();

    private static StreamEntry ToEntry(RedisResult entry)
    {
        var words = (RedisValue[])entry[1]!;
        var fields = new NameValueEntry[words.Length / 2];
        for (var at = 0; at < fields.Length; at++)
        {
            fields[at] = new(words[2 * at], words[(2 * at) + 1]);
        }

        return new StreamEntry((RedisValue)entry[0], fields);
    }
}
