using System.Net;
using System.Net.WebSockets;
using Betz.Live.Transports;
using Betz.Live.Watching;
using Betz.Live.Web;

namespace Betz.Live.Tests;

public sealed class SecurityTests
{
    // Asked of the gate, which opens no socket, so that a broken rule could not make a test listen beyond loopback.
    [Theory]
    [InlineData("0.0.0.0:8080", null)]
    [InlineData("[::]:8080", "")]
    public void An_address_beyond_loopback_needs_a_token(string address, string? token)
    {
        var options = new WebOptions(Address.Parse(address, "--http")) { Token = token };
        Assert.Contains(
            "--token", Assert.Throws<InvalidInputException>(() => new Gate(options)).Message, StringComparison.Ordinal);
        Assert.False(IPAddress.IsLoopback(new Gate(options with { Token = "secret" }).Interface));
    }

    [Theory]
    [InlineData("8080")]
    [InlineData(":8080")]
    [InlineData("localhost:8080")]
    public void An_address_without_a_host_is_loopback(string address) =>
        Assert.Equal(IPAddress.Loopback, new Gate(new WebOptions(Address.Parse(address, "--http"))).Interface);

    [Fact]
    public async Task A_token_guards_every_route()
    {
        await using var served = await Served.StartAsync(Simulated.Model("wiener"), token: "secret");
        foreach (var route in new[] { "", "health", "metrics", "health?token=wrong" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await served.Http.GetAsync(route)).StatusCode);
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await served.Http.PostAsync("control/reset", null)).StatusCode);
        await Assert.ThrowsAsync<WebSocketException>(() => served.ConnectAsync());
        await Assert.ThrowsAsync<WebSocketException>(() => served.ConnectAsync("view"));
        using var socket = await served.ConnectAsync("stream?token=secret");
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(served, "Authorization", "Bearer secret"));

        // A browser gives the token once, and its cookie does the rest.
        await served.Http.GetStringAsync("?token=secret");
        await served.ControlAsync("reset");
    }

    [Fact]
    public async Task Foreign_origins_and_hosts_are_refused()
    {
        await using var served = await Served.StartAsync(Simulated.Model("wiener"));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(served, "Host", "other.example"));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(served, "Origin", "null"));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(served, "Origin", "http://127.0.0.1:1"));
        await Assert.ThrowsAsync<WebSocketException>(() => served.ConnectAsync(origin: "http://other.example"));
        Assert.Equal(4, served.Loop.Counters[Counter.Forbidden]);
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(served, "Host", "localhost:9000"));
        using var own = await served.ConnectAsync(origin: $"http://{served.Http.BaseAddress!.Authority}");
    }

    [Fact]
    public async Task No_route_reads_or_writes_a_path_that_a_client_names()
    {
        using var folder = new ScratchFolder();
        await File.WriteAllTextAsync(folder["private.html"], "private");
        await using var served =
            await Served.StartAsync(Simulated.Model("wiener"), new() { CheckpointPath = folder["own.betz"] });
        Assert.Equal(HttpStatusCode.NotFound, (await served.Http.GetAsync($".{folder["private.html"]}")).StatusCode);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await served.Http.GetAsync("control/checkpoint")).StatusCode);
        await served.ControlAsync($"checkpoint?path={Uri.EscapeDataString(folder["named.betz"])}");
        Assert.Equal(["own.betz", "private.html"], Directory.GetFiles(folder.Root).Select(Path.GetFileName).Order());
    }

    private static async Task<HttpStatusCode> StatusAsync(Served served, string header, string value)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "health") { Headers = { { header, value } } };
        return (await served.Http.SendAsync(request)).StatusCode;
    }
}
