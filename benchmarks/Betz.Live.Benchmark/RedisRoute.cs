using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Betz.Live.Redis;

namespace Betz.Live.Benchmark;

/// <summary>Streams on a redis-server of the benchmark's own, over loopback TCP or a Unix socket.</summary>
internal sealed class RedisRoute(bool overTcp) : IRoute, IDisposable
{
    private const string Bins = "bins", Predictions = "predictions";
    private const int MostEntries = 10_000;

    private readonly string socketFile = Path.Combine(Path.GetTempPath(), $"betz-{Guid.NewGuid():N}.sock");
    private Process? redis;
    private EndPoint? address;

    public string Name => overTcp ? "redis" : "redis-unix";

    private EndPoint Address => address ??= StartRedis();

    public string[] ServeArguments() =>
        [overTcp ? "--redis" : "-s", $"{Address}", "--input-stream", Bins, "--output-stream", Predictions];

    public string[] EchoArguments() => [$"{Address}"];

    public Task EchoAsync(string[] arguments)
    {
        using var connection = Open(overTcp ? IPEndPoint.Parse(arguments[0]) : new UnixDomainSocketEndPoint(arguments[0]));
        var cursor = new StreamCursor(Bins) { Position = connection.NewestId(Bins) };
        var prediction = new byte[sizeof(float) * Load.Outputs];
        Console.Error.WriteLine("ready");
        for (var outbox = new Outbox(MostEntries); ;)
        {
            connection.AddThenFetch(outbox, [cursor]);
            while (cursor.Next is not null)
            {
                var entry = cursor.Take();
                outbox.Add(Predictions).Add("samples"u8).Add(prediction).Add("i_in"u8).Add(entry["i"u8]!.Value.Span);
            }
        }
    }

    public ILink Connect(string readyLine) => new Link(Address);

    public void Dispose()
    {
        redis?.Kill();
        redis?.Dispose();
        File.Delete(socketFile);
    }

    private static StreamConnection Open(EndPoint address) => new(new RedisServer(address, $"{address}", null));

    private EndPoint StartRedis()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        var free = (IPEndPoint)probe.LocalEndpoint;
        probe.Stop();
        try
        {
            string[] options = ["--bind", $"{free.Address}", "--port", $"{free.Port}", "--unixsocket", socketFile, "--save", ""];
            redis = Process.Start(new ProcessStartInfo("redis-server", options) { RedirectStandardOutput = true })!;
        }
        catch (Win32Exception error)
        {
            throw new InvalidInputException("There is no redis-server. Install it, or choose another --transport.", error);
        }

        while (redis.StandardOutput.ReadLine() is { } line)
        {
            if (line.Contains("ready to accept", StringComparison.OrdinalIgnoreCase))
            {
                return overTcp ? free : new UnixDomainSocketEndPoint(socketFile);
            }
        }

        throw new InvalidInputException("redis-server did not start. Try again.");
    }

    private sealed class Link : ILink
    {
        private readonly RespSocket sender;
        private readonly StreamConnection receiver;
        private readonly RespCommand entry = new();
        private readonly Dtype int8 = Dtype.Parse("int8", "");

        public Link(EndPoint address)
        {
            (sender, receiver) = (new RespSocket(address), Open(address));

            // A sender that waited for Redis would hold the next bins back, and so hide a stall from them.
            sender.Send(entry.Begin("CLIENT"u8).Add("REPLY"u8).Add("OFF"u8));
        }

        public void Send(long sequence, ReadOnlySpan<float> counts, ReadOnlySpan<float> target)
        {
            int8.Write(counts, entry.BeginEntry(Bins, MostEntries).Add("samples"u8).Reserve(counts.Length));
            sender.Send(entry.Add("target"u8).Add(MemoryMarshal.AsBytes(target)).Add("i"u8).AddDigits(sequence));
        }

        public Task ReceiveAsync(Action<long> answered, CancellationToken cancel)
        {
            var cursor = new StreamCursor(Predictions) { Position = receiver.NewestId(Predictions) };
            return Task.Factory.StartNew(Receive, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

            void Receive()
            {
                while (!cancel.IsCancellationRequested)
                {
                    receiver.AddThenFetch(null, [cursor]);
                    while (cursor.Next is not null)
                    {
                        var reply = cursor.Take();
                        if (reply["error"u8] is null)
                        {
                            answered(long.Parse(reply["i_in"u8]!.Value.Span, CultureInfo.InvariantCulture));
                        }
                    }
                }
            }
        }

        public void Dispose()
        {
            sender.Dispose();
            receiver.Dispose();
        }
    }
}
