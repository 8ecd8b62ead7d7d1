using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text.Json.Nodes;
using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Watching;
using Betz.Live.Wire;
using Betz.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Betz.Live.Web;

/// <summary>Kestrel with the routes of docs/live.md. It reads no configuration from files or the environment.</summary>
internal sealed class WebServer : ITransport
{
    private const string ControlRoute = "/control/";
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(30);

    private readonly LiveLoop loop;
    private readonly WebOptions options;
    private readonly Gate gate;
    private readonly WebApplication app;

    public WebServer(LiveLoop loop, WebOptions options)
    {
        (this.loop, this.options, gate) = (loop, options, new Gate(options));
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        builder.WebHost.UseKestrelCore().UseSocketThreads().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(gate.Interface, options.Address.Port);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = 4096;
            kestrel.Limits.MaxConcurrentUpgradedConnections = 64;
        });
        app = builder.Build();
        app.UseWebSockets(new WebSocketOptions { KeepAliveInterval = KeepAlive });
        app.Run(RouteAsync);
    }

    public Task Ended { get; } = new TaskCompletionSource().Task;

    public static bool IsDisconnection(Exception error) =>
        error is WebSocketException or IOException or OperationCanceledException or ObjectDisposedException;

    /// <summary>Returns the URL, with the port that the system chose if 0 was asked for.</summary>
    public async Task<string> StartAsync()
    {
        try
        {
            await app.StartAsync();
            return app.Urls.First();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new InvalidInputException(
                $"Cannot listen on {options.Address}: {error.GetBaseException().Message}. Choose another address.", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    private static Task SendAsync(HttpResponse response, JsonObject body, int status = StatusCodes.Status200OK)
    {
        (response.StatusCode, response.ContentType) = (status, "application/json");
        return response.WriteAsync(body.ToJsonString());
    }

    private static Task RefuseAsync(HttpResponse response, int status, string reason) =>
        SendAsync(response, new JsonObject { ["error"] = reason }, status);

    /// <summary>A control's arguments come in the query, or as a JSON object in the body.</summary>
    private static void ReadControl(Control control, IQueryCollection query, byte[] body, Exchange message)
    {
        foreach (var (key, value) in query.Where(pair => pair.Key != "token"))
        {
            message.Arguments[key] = value.ToString();
        }

        if (body.Length > 0 && TakesBody(control, body))
        {
            MessageReader.ReadArguments(body, message);
        }

        message.Control = control;
    }

    // Clients send a plain rollback with any body at all, so it is read only if it says where to go.
    private static bool TakesBody(Control control, ReadOnlySpan<byte> body) => control == Control.Rollback
        ? body.IndexOf("\"to\""u8) >= 0 || body.StartsWith("to="u8)
        : Controls.ArgumentsOf(control).Length > 0;

    private async Task RouteAsync(HttpContext context)
    {
        // The thread that read this request also reads the bins of other connections.
        await Task.Yield();
        var (route, response) = (context.Request.Path.Value ?? "/", context.Response);
        (response.Headers.CacheControl, response.Headers.XContentTypeOptions) = ("no-store", "nosniff");
        var isControl = route.StartsWith(ControlRoute, StringComparison.Ordinal);
        var method = isControl ? HttpMethods.Post : HttpMethods.Get;
        if (gate.Check(context) is var (status, reason))
        {
            loop.Counters.Add(Counter.Forbidden);
            await RefuseAsync(response, status, reason);
        }
        else if (context.Request.Method != method)
        {
            response.Headers.Allow = method;
            await RefuseAsync(response, StatusCodes.Status405MethodNotAllowed, $"This route takes {method}.");
        }
        else if (isControl)
        {
            await ControlAsync(route[ControlRoute.Length..], context);
        }
        else if (route is "/stream" or "/view")
        {
            await UpgradeAsync(route, context);
        }
        else if (route == "/health")
        {
            var health = loop.Status();
            health["model"] = loop.Describe();
            await SendAsync(response, health);
        }
        else if (route == "/metrics")
        {
            response.ContentType = "text/plain; version=0.0.4";
            await response.WriteAsync(loop.Metrics());
        }
        else if (!await PageFiles.TrySendAsync(route, response))
        {
            await RefuseAsync(response, StatusCodes.Status404NotFound,
                "The routes are /, /stream, /view, /health, /metrics and /control/NAME.");
        }
    }

    private async Task ControlAsync(string name, HttpContext context)
    {
        string? problem = null;
        var reply = new JsonObject { ["ok"] = name };
        if (Names<Control>.Find(name) is { } control)
        {
            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body, context.RequestAborted);
            var answered = await loop.ControlAsync(
                message => ReadControl(control, context.Request.Query, body.ToArray(), message), context.RequestAborted);
            problem = answered.Error;
            if (control == Control.Checkpoint)
            {
                reply["checkpoint"] = answered.CheckpointId;
                reply["saved"] = answered.Saved;
            }
        }
        else if (options.Actions.TryGetValue(name, out var action))
        {
            action();
        }
        else
        {
            var names = string.Join(", ", Names<Control>.All.Concat(options.Actions.Keys));
            await RefuseAsync(context.Response, StatusCodes.Status404NotFound, $"The controls are {names}.");
            return;
        }

        await (problem is null
            ? SendAsync(context.Response, reply)
            : RefuseAsync(context.Response, StatusCodes.Status409Conflict, problem));
    }

    private async Task UpgradeAsync(string route, HttpContext context)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            await RefuseAsync(context.Response, StatusCodes.Status400BadRequest, "This route takes a WebSocket.");
            return;
        }

        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        try
        {
            await (route == "/stream"
                ? new StreamSocket(loop, socket).RunAsync() : new ViewerSocket(loop, options, socket).RunAsync());
        }
        catch (Exception error) when (IsDisconnection(error))
        {
            context.Abort();
        }
    }

    /// <summary>The host would otherwise take SIGINT and SIGTERM for itself.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
