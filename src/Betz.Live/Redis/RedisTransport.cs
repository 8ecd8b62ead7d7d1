using System.Globalization;
using Betz.Live.Loop;
using Betz.Live.Transports;

namespace Betz.Live.Redis;

/// <summary>Reads bins from one stream and adds predictions to another. The input stream is the queue, so none is skipped.</summary>
internal sealed class RedisTransport(LiveLoop loop, RedisOptions options) : ITransport
{
    private const int RetryMilliseconds = 100;

    private readonly LiveClient client = loop.Connect(window: 1);
    private readonly EntryCodec codec = new(options);
    private StreamConnection? connection;
    private string cursor = "0-0";
    private (string Stream, EntryField[] Fields)? unsent;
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
            connection.Add($"{nickname}_state", [new("code", "0"), new("status", "initialized")], options.MostEntries);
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

    private static (ulong Time, ulong Number) Position(string id)
    {
        var parts = id.Split('-');
        return (ulong.Parse(parts[0], CultureInfo.InvariantCulture), ulong.Parse(parts[1], CultureInfo.InvariantCulture));
    }

    private void Run()
    {
        for (var lost = false; !stopped;)
        {
            try
            {
                connection ??= new StreamConnection(options.Server);
                Send();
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
    }

    private void Pump()
    {
        var entries = connection!.ReadAfter(options.InputStream, cursor);
        if (entries is [] && connection.NewestId(options.InputStream) is var newest
            && Position(newest).CompareTo(Position(cursor)) < 0)
        {
            // The stream was made anew with lower ids, or restored from an older snapshot whose bins must not teach twice.
            cursor = newest;
        }

        if (entries.Length == StreamConnection.Batch)
        {
            loop.Counters.Add(Counter.OverloadWaits);
        }

        for (var at = 0; at < entries.Length && !stopped; at++)
        {
            var message = client.RentAsync().AsTask().Result;
            codec.Read(entries[at], message);
            client.Post(message);
            AwaitAnswer();
            (cursor, unsent) = (entries[at].Id, codec.Reply(entries[at], message));
            client.Return(message);
            Send();
        }
    }

    // A step mostly ends sooner than a sleeping thread would wake.
    private void AwaitAnswer()
    {
        for (var spinner = default(SpinWait); !client.Replies.TryRead(out _); spinner.SpinOnce(sleep1Threshold: -1))
        {
            if (spinner.Count > 100)
            {
                client.Replies.WaitToReadAsync().AsTask().Wait();
            }
        }
    }

    private void Send()
    {
        if (unsent is var (stream, fields))
        {
            connection!.Add(stream, fields, options.MostEntries);
            unsent = null;
        }
    }
}
