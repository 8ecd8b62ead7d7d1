using System.Diagnostics;
using System.Net.WebSockets;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Live.Wire;

namespace Betz.Live.Web;

/// <summary>One client of <c>/stream</c>: a reply for each message, in order. Sending a reply never blocks.</summary>
internal sealed class StreamSocket(LiveLoop loop, WebSocket socket)
{
    private static readonly TimeSpan LongestHold = TimeSpan.FromMilliseconds(20);

    private readonly LiveClient client = loop.ConnectInline();
    private readonly MessageReader reader = new(loop.Shape);

    public async Task RunAsync()
    {
        var sending = SendAsync();
        try
        {
            await ReceiveAsync();
        }
        catch (Exception error) when (WebServer.IsDisconnection(error))
        {
            loop.Counters.Add(Counter.ClientsDropped);
        }
        finally
        {
            client.Complete();

            // The replies end on the decoding thread, which must not be the one to tear the connection down.
            await sending;
            await Task.Yield();
        }

        if (socket.State == WebSocketState.CloseReceived)
        {
            await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
        }
    }

    private async Task ReceiveAsync()
    {
        var buffer = new byte[reader.MostBytes + 1];
        var (held, oversized, busy) = (0, false, TimeSpan.Zero);
        while (await socket.ReceiveAsync(buffer.AsMemory(held), default) is { MessageType: not WebSocketMessageType.Close } part)
        {
            oversized |= held + part.Count == buffer.Length;
            held = oversized ? 0 : held + part.Count;
            if (!part.EndOfMessage)
            {
                continue;
            }

            var message = await client.RentAsync();
            var began = Stopwatch.GetTimestamp();
            if (oversized)
            {
                reader.RefuseOversized(message);
            }
            else if (part.MessageType == WebSocketMessageType.Binary)
            {
                reader.ReadBinary(buffer.AsSpan(0, held), message);
            }
            else
            {
                reader.ReadText(buffer.AsSpan(0, held), message);
            }

            if (message.Request == Request.Control)
            {
                // A control may have a file to read, which is too slow for this thread.
                await Task.Yield();
            }

            client.Post(message);
            (held, oversized, busy) = (0, false, busy + Stopwatch.GetElapsedTime(began));
            if (busy > LongestHold)
            {
                // This thread reads other sockets too, and would not return to them while this one has more to read.
                busy = TimeSpan.Zero;
                await Task.Yield();
            }
        }
    }

    private async Task SendAsync()
    {
        using var writer = new ReplyWriter();
        while (await client.Replies.WaitToReadAsync())
        {
            while (client.Replies.TryRead(out var reply))
            {
                try
                {
                    var type = ReplyWriter.IsBinary(reply) ? WebSocketMessageType.Binary : WebSocketMessageType.Text;
                    await socket.SendAsync(writer.Write(reply), type, endOfMessage: true, default);
                }
                catch (Exception error) when (WebServer.IsDisconnection(error))
                {
                    // The receiving side may be waiting for an exchange, so replies are still taken until it has ended.
                    socket.Abort();
                }

                client.Return(reply);
            }
        }
    }
}
