using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Runtime.InteropServices;
using System.Text;
using Betz.Live.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Betz.Live.Benchmark;

internal sealed class WebSocketRoute : IRoute
{
    private const int BinBytes = sizeof(long) + (sizeof(float) * (Load.Channels + Load.Outputs));
    private const int ReplyBytes = sizeof(long) + (sizeof(float) * Load.Outputs);

    public string Name => "websocket";

    public string[] ServeArguments() => ["--http", "127.0.0.1:0"];

    public async Task EchoAsync(string[] arguments)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseSocketThreads().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using var app = builder.Build();
        app.UseWebSockets().Run(async context =>
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            var bin = new byte[BinBytes].AsMemory();
            while (await socket.ReceiveAsync(bin, default) is { MessageType: WebSocketMessageType.Binary } part)
            {
                while (!part.EndOfMessage)
                {
                    part = await socket.ReceiveAsync(bin[ReplyBytes..], default);
                }

                await socket.SendAsync(bin[..ReplyBytes], WebSocketMessageType.Binary, endOfMessage: true, default);
            }
        });
        await app.StartAsync();
        await Console.Error.WriteLineAsync($"ready on {app.Urls.First()}");
        await Task.Delay(Timeout.Infinite, app.Lifetime.ApplicationStopping)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public ILink Connect(string readyLine) => new Link(readyLine, "/stream");

    /// <summary>Takes all that a page would be sent, until disposed.</summary>
    public static IDisposable Watch(string readyLine)
    {
        var viewer = new Link(readyLine, "/view");
        _ = Task.Factory.StartNew(viewer.Discard, TaskCreationOptions.LongRunning);
        return viewer;
    }

    /// <summary>
    /// A client on a blocking socket, as a rig's would be. ClientWebSocket's own pool threads would compete with the server
    /// for the cores, and be timed as its latency.
    /// </summary>
    private sealed class Link : ILink
    {
        private const byte Binary = 0x82, Ping = 0x89, Pong = 0x8A, Masked = 0x80, LongLength = 126;

        // The frame's kind, its 16-bit length, and a mask of zeros.
        private const int HeaderBytes = 8;

        private readonly Socket socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        private readonly BufferedStream incoming;
        private readonly byte[] frame = [Binary, Masked | LongLength, BinBytes >> 8, BinBytes & 0xFF, .. new byte[4 + BinBytes]];

        public Link(string readyLine, string route)
        {
            var address = new Uri(readyLine.Split(' ').First(word => word.StartsWith("http:", StringComparison.Ordinal)));
            var key = Convert.ToBase64String(Guid.NewGuid().ToByteArray());
            socket.Connect(IPAddress.Loopback, address.Port);
            socket.Send(Encoding.ASCII.GetBytes(
                $"GET {route} HTTP/1.1\r\nHost: {address.Authority}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n" +
                $"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {key}\r\n\r\n"));
            incoming = new BufferedStream(new NetworkStream(socket));
            for (var (lastFour, next) = (0, 0); lastFour != 0x0D0A0D0A && next >= 0; lastFour = (lastFour << 8) | next)
            {
                next = incoming.ReadByte();
            }
        }

        public void Send(long sequence, ReadOnlySpan<float> counts, ReadOnlySpan<float> target)
        {
            BinaryPrimitives.WriteInt64LittleEndian(frame.AsSpan(HeaderBytes), sequence);
            var values = MemoryMarshal.Cast<byte, float>(frame.AsSpan(HeaderBytes + sizeof(long)));
            counts.CopyTo(values);
            target.CopyTo(values[counts.Length..]);
            socket.Send(frame);
        }

        public Task ReceiveAsync(Action<long> answered, CancellationToken cancel)
        {
            cancel.Register(socket.Dispose);
            return Task.Factory.StartNew(Receive, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

            void Receive()
            {
                var reply = new byte[ushort.MaxValue];
                while (incoming.ReadByte() is >= 0 and var kind)
                {
                    var length = incoming.ReadByte();
                    length = length == LongLength ? (incoming.ReadByte() << 8) | incoming.ReadByte() : length;
                    incoming.ReadExactly(reply, 0, length);
                    if (kind == Binary)
                    {
                        answered(BinaryPrimitives.ReadInt64LittleEndian(reply));
                    }
                    else if (kind == Ping)
                    {
                        socket.Send([Pong, (byte)(Masked | length), 0, 0, 0, 0, .. reply.AsSpan(0, length)]);
                    }
                }
            }
        }

        public void Discard() => incoming.CopyTo(Stream.Null);

        public void Dispose() => socket.Dispose();
    }
}
