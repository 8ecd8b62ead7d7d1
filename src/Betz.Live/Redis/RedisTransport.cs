using Betz.Live.Loop;
using Betz.Live.Transports;

namespace Betz.Live.Redis;

/// <summary>Reads bins from one stream, which is their queue, and adds predictions to another.</summary>
internal sealed class RedisTransport(LiveLoop loop, RedisOptions options) : ITransport
{
    private const int RetryMilliseconds = 100;

    private readonly LiveClient client = loop.Connect(StreamConnection.Batch);
    private readonly EntryCodec codec = new(options);
    private readonly Outbox outbox = new(options.MostEntries);
    private StreamConnection? connection;
    private StreamId cursor;
    private volatile bool stopped;

    public Task Ended { get; private set; } = Task.CompletedTask;

    public Task<string> StartAsync() => StreamConnection.OrRefuse(options.Server, () =>
    {
        connection = new StreamConnection(options.Server);

        // A key that is not a stream fails here rather than at the first bin.
        connection.Last(options.OutputStream);
        connection.Last(options.ErrorStream);

        // Unlike '$', a fixed id loses no bin that is added between now and the first read.
        cursor = connection.NewestId(options.InputStream);
        if (options.Nickname is { } nickname)
        {
            connection.Tell(new RespCommand().BeginEntry($"{nickname}_state", options.MostEntries)
                .Add("code").Add("0").Add("status").Add("initialized"));
        }

        Ended = Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
        return Task.FromResult($"Redis {options.Server.Name}, {options.InputStream} to {options.OutputStream}");
    });

    public async ValueTask DisposeAsync()
    {
        stopped = true;
        await Task.WhenAny(Ended, Task.Delay(TimeSpan.FromSeconds(1)));
        connection?.Dispose();
    }

    private void Run()
    {
        for (var lost = false; !stopped || (!lost && outbox.Count > 0);)
        {
            try
            {
                connection ??= new StreamConnection(options.Server);
                Pump();
                if (lost)
                {
                    lost = false;
                    loop.Notices.Say("Redis is back.");
                }
            }
            catch (Exception error) when (StreamConnection.IsFailure(error))
            {
                if (!lost)
                {
                    lost = true;
                    loop.Counters.Add(Counter.ClientsDropped);
                    var cause = error is RedisRefusalException ? $"answered '{error.Message}'" : "cannot be reached";
                    loop.Notices.Say($"Redis {cause}. The model is kept, and the server tries again until it is back.");
                }

                connection?.Dispose();
                connection = null;
                Thread.Sleep(RetryMilliseconds);
            }
        }

        if (outbox.Count > 0)
        {
            loop.Notices.Say($"Replies that Redis had not taken when the server stopped: {outbox.Count}.");
        }
    }

    private void Pump()
    {
        var entries = connection!.AddThenRead(outbox, options.InputStream, cursor);
        if (stopped)
        {
            return;
        }

        if (entries is [] && connection.NewestId(options.InputStream) is var newest && newest.IsBefore(cursor))
        {
            // The stream was made anew with lower ids, or restored from an older snapshot whose bins must not teach twice.
            cursor = newest;
        }

        if (entries.Length == StreamConnection.Batch)
        {
            loop.Counters.Add(Counter.OverloadWaits);
        }

        foreach (var entry in entries)
        {
            var message = client.Rent();
            codec.Read(entry, message);
            client.Post(message);
        }

        foreach (var entry in entries)
        {
            var answer = client.Take()!;
            codec.Reply(entry, answer, outbox);
            client.Return(answer);
            cursor = entry.Id;
        }
    }
}
