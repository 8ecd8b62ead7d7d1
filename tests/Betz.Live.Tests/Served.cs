using System.Diagnostics;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Web;
using Betz.Models;

namespace Betz.Live.Tests;

/// <summary>The real loop and web server, in this process, on a free port of loopback.</summary>
internal sealed class Served : IAsyncDisposable
{
    private readonly WebServer server;

    private Served(LiveLoop loop, WebOptions web) => (Loop, server) = (loop, new WebServer(loop, web));

    public LiveLoop Loop { get; }

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task<Served> StartAsync(Model model, LiveOptions? options = null, string? token = null)
    {
        var served =
            new Served(new LiveLoop(model, options ?? new()), new WebOptions(new Address("127.0.0.1", 0)) { Token = token });
        served.Http.BaseAddress = new Uri(await served.server.StartAsync());
        return served;
    }

    public static LiveOptions Adapting(Adaptation adaptation) => new() { Policy = new() { Adaptation = adaptation } };

    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(5))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(1), "What was awaited never happened.");
        }
    }

    public async Task<ClientWebSocket> ConnectAsync(string route = "stream", string? origin = null)
    {
        var socket = new ClientWebSocket { Options = { Proxy = null } };
        if (origin is not null)
        {
            socket.Options.SetRequestHeader("Origin", origin);
        }

        await socket.ConnectAsync(new Uri($"ws://{Http.BaseAddress!.Authority}/{route}"), default);
        return socket;
    }

    public async Task ControlAsync(string name) => (await Http.PostAsync($"control/{name}", null)).EnsureSuccessStatusCode();

    public async Task<JsonNode> HealthAsync() => JsonNode.Parse(await Http.GetStringAsync("health"))!;

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await server.DisposeAsync();
        Loop.Dispose();
    }
}

internal static class Conversation
{
    public static Task SayAsync(this WebSocket socket, string text) =>
        socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, endOfMessage: true, default);

    public static async Task<byte[]> HearAsync(this WebSocket socket)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        using var whole = new MemoryStream();
        var buffer = new byte[4096];
        for (var ended = false; !ended;)
        {
            var part = await socket.ReceiveAsync(buffer, patience.Token);
            whole.Write(buffer, 0, part.Count);
            ended = part.EndOfMessage;
        }

        return whole.ToArray();
    }

    public static async Task<JsonNode> AskAsync(this WebSocket socket, string text)
    {
        await socket.SayAsync(text);
        return JsonNode.Parse(await socket.HearAsync())!;
    }

    public static async Task<byte[]> AskAsync(this WebSocket socket, long sequence, params float[] values)
    {
        byte[] message = [.. BitConverter.GetBytes(sequence), .. values.SelectMany(BitConverter.GetBytes)];
        await socket.SendAsync(message, WebSocketMessageType.Binary, endOfMessage: true, default);
        return await socket.HearAsync();
    }

    public static async Task<List<string>> PredictAllAsync(this WebSocket socket, IEnumerable<string> texts)
    {
        var predictions = new List<string>();
        foreach (var text in texts)
        {
            predictions.Add(await socket.PredictAsync(text));
        }

        return predictions;
    }

    public static float[] Numbers(this JsonNode? list) => [.. list!.AsArray().Select(value => (float)value!)];

    public static async Task<string> PredictAsync(this WebSocket socket, string text) =>
        Rig.Row((await socket.AskAsync(text))["prediction"].Numbers());
}
