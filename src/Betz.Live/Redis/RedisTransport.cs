using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Watching;

namespace Betz.Live.Redis;

/// <summary>Reads bins from one stream, which is their queue, and adds predictions to another.</summary>
internal sealed class RedisTransport : ITransport
{
    private const int RetryMilliseconds = 100;
    private const string Patience = "The model is kept, and the server tries again until it is back.";

    private readonly LiveLoop loop;
    private readonly RedisOptions options;
    private readonly StreamInputs inputs;
    private readonly LiveClient client;
    private readonly EntryReader reader;
    private readonly EntryWriter writer;
    private readonly Outbox outbox;
    private readonly Queue<StreamEntry> posted = new();
    private readonly EarlyLabels early;
    private readonly TrimWatch trimming;
    private readonly Func<StreamEntry, bool> isMatched;
    private readonly Action<StreamEntry> postLabel;
    private StreamConnection? connection;
    private volatile bool stopped;
    private bool isFlushed;

    public RedisTransport(LiveLoop loop, RedisOptions options, StreamInputs inputs)
    {
        this.loop = loop;
        this.options = options;
        this.inputs = inputs;
        client = loop.Connect((inputs.Cursors.Length * StreamCursor.Batch) + EarlyLabels.Capacity);
        outbox = new Outbox(options.MostEntries);
        reader = new EntryReader(options, loop.Shape, loop.Notices.Say);
        early = new EarlyLabels(loop.Shape.OpenSamples);
        trimming = new TrimWatch(inputs.Bins, loop.Board);
        isMatched = reader.IsMatched;
        postLabel = entry => Post(entry, isLabel: true);
        writer = new EntryWriter(options, loop.Shape, outbox);
    }

    public Task Ended { get; private set; } = Task.CompletedTask;

    public Task<string> StartAsync()
    {
        connection = StreamConnection.OrRefuse(options.Server, () => new StreamConnection(options.Server));
        Ended = Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
        return Task.FromResult($"Redis {options.Server.Name}, {options.InputStream} to {options.OutputStream}");
    }

    public async ValueTask DisposeAsync()
    {
        stopped = true;
        await Task.WhenAny(Ended, Task.Delay(TimeSpan.FromSeconds(1)));
        connection?.Dispose();
    }

    private void Run()
    {
        for (var lost = false; !stopped || (!lost && (!isFlushed || outbox.Count > 0));)
        {
            try
            {
                connection ??= new StreamConnection(options.Server);
                Pump();
                if (lost)
                {
                    lost = false;
                    loop.Board.Transport.Recover("Redis is back.");
                }
            }
            catch (Exception error) when (StreamConnection.IsFailure(error))
            {
                if (!lost)
                {
                    lost = true;
                    loop.Counters.Add(Counter.ClientsDropped);
                }

                loop.Board.Transport.Fail(Describe(error));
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

    private Condition Describe(Exception error) => error is RedisRefusalException
        ? ServerFault.RedisRefuses.With(
            $"Redis answered '{error.Message}', so its bins are not decoded.",
            $"Check its memory, disk and access rules. {Patience}")
        : ServerFault.RedisDown.With(
            $"Redis cannot be reached at {options.Server.Name}.", $"Start it, or check the network. {Patience}");

    private void Pump()
    {
        if (stopped && !isFlushed)
        {
            Flush();
        }

        inputs.Fetch(connection!, outbox);
        if (stopped)
        {
            return;
        }

        if (inputs.IsOverloaded)
        {
            loop.Counters.Add(Counter.OverloadWaits);
        }

        while (inputs.Take() is var (entry, isLabel))
        {
            if (!isLabel)
            {
                Post(entry, isLabel: false);
                early.Release(isMatched, postLabel);
            }
            else if (reader.IsMatched(entry) || !early.TryHold(entry))
            {
                Post(entry, isLabel: true);
            }
        }

        if (posted.Count == 0)
        {
            inputs.FollowRestarts(connection!);
        }

        while (posted.TryDequeue(out var entry))
        {
            var answer = client.Take()!;
            writer.Reply(entry, answer);
            client.Return(answer);
        }

        early.Reclaim();
        trimming.Check(connection!);
    }

    private void Post(StreamEntry entry, bool isLabel)
    {
        var message = client.Rent();
        if (isLabel)
        {
            reader.ReadLate(entry, message);
        }
        else
        {
            reader.Read(entry, message);
        }

        posted.Enqueue(entry);
        client.Post(message);
    }

    private void Flush()
    {
        isFlushed = true;
        var message = client.Rent();
        message.Request = Request.Flush;
        client.Post(message);
        writer.PayOwed(client.Take()!.Owed);
    }
}
