using System.Threading.Channels;
using Betz.Live.Watching;

namespace Betz.Live.Loop;

/// <summary>
/// A transport's way into the loop: one side rents, fills and posts exchanges; the other takes the replies, in order, and
/// returns them. Their number is fixed, so a client that runs ahead or reads no replies holds up nobody but itself.
/// </summary>
internal sealed class LiveClient
{
    public const int Window = 256;

    private readonly LiveLoop loop;
    private readonly Channel<Exchange> free;
    private readonly Channel<Exchange> answered;
    private readonly Doorbell replied = new();

    internal LiveClient(LiveLoop loop, int window, bool resumesInLoop)
    {
        this.loop = loop;
        free = Channel.CreateBounded<Exchange>(window);
        answered = Channel.CreateBounded<Exchange>(
            new BoundedChannelOptions(window) { AllowSynchronousContinuations = resumesInLoop });
        for (var i = 0; i < window; i++)
        {
            free.Writer.TryWrite(new Exchange(this, loop.Shape));
        }
    }

    /// <summary>Ends after <see cref="Complete"/>, once all before it is answered.</summary>
    public ChannelReader<Exchange> Replies => answered.Reader;

    /// <summary>The session's own.</summary>
    internal long LastSequence { get; set; } = -1;

    /// <summary>An empty exchange. Having to wait for one is overload, and is counted.</summary>
    public ValueTask<Exchange> RentAsync(CancellationToken cancel = default)
    {
        if (free.Reader.TryRead(out var exchange))
        {
            return new(exchange);
        }

        loop.Counters.Add(Counter.OverloadWaits);
        return free.Reader.ReadAsync(cancel);
    }

    /// <summary>The same, for a thread of the transport's own.</summary>
    public Exchange Rent()
    {
        var renting = RentAsync();
        return renting.IsCompletedSuccessfully ? renting.Result : renting.AsTask().GetAwaiter().GetResult();
    }

    /// <summary>Blocks a thread of the transport's own until the next reply. Null once the replies have ended.</summary>
    public Exchange? Take()
    {
        Exchange? reply;
        while (!Replies.TryRead(out reply) && !Replies.Completion.IsCompleted)
        {
            replied.Wait();
        }

        return reply;
    }

    public void Post(Exchange exchange) => loop.Post(exchange);

    public void Return(Exchange exchange)
    {
        exchange.Clear();
        free.Writer.TryWrite(exchange);
    }

    /// <summary>Posts and awaits the reply, for a caller with one message under way at a time. Return it afterwards.</summary>
    public ValueTask<Exchange> AskAsync(Exchange exchange, CancellationToken cancel = default)
    {
        Post(exchange);
        return Replies.ReadAsync(cancel);
    }

    public void Complete() => Post(new Exchange(this, loop.Shape) { Request = Request.End });

    internal void Answer(Exchange exchange)
    {
        _ = exchange.Request == Request.End ? answered.Writer.TryComplete() : answered.Writer.TryWrite(exchange);
        replied.Ring();
    }
}
