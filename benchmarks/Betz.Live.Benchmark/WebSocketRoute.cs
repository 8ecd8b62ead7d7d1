using System.Buffers.Binary;
using System.Net;
using System.Net.WebSockets;
using System.Runtime.InteropServices;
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
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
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

    public ILink Connect(string readyLine) =>
        new Link(
            new Uri($"ws{readyLine.Split(' ').First(word => word.StartsWith("http:", StringComparison.Ordinal))[4..]}/stream"));

    private sealed class Link : ILink
    {
        private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
        private readonly byte[] bin = new byte[BinBytes];

        public Link(Uri address) => socket.ConnectAsync(address, default).Wait();

        public void Send(long sequence, ReadOnlySpan<float> counts, ReadOnlySpan<float> target)
        {
            BinaryPrimitives.WriteInt64LittleEndian(bin, sequence);
            var values = MemoryMarshal.Cast<byte, float>(bin.AsSpan(sizeof(long)));
            counts.CopyTo(values);
            target.CopyTo(values[counts.Length..]);
            socket.SendAsync(bin, WebSocketMessageType.Binary, endOfMessage: true, default).Wait();
        }

        public async Task ReceiveAsync(Action<long> answered, CancellationToken cancel)
        {
            using var stop = cancel.Register(socket.Abort);
            var reply = new byte[1024].AsMemory();
            while (await socket.ReceiveAsync(reply, CancellationToken.None) is { MessageType: WebSocketMessageType.Binary })
            {
                answered(BinaryPrimitives.ReadInt64LittleEndian(reply.Span));
            }
        }

        public void Dispose() => socket.Dispose();
    }
}
