using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Betz.Live.Redis;

namespace Betz.Live.Benchmark;

/// <summary>Streams on a redis-server of the benchmark's own, over loopback TCP.</summary>
internal sealed class RedisRoute : IRoute, IDisposable
{
    private const string Bins = "bins", Predictions = "predictions";
    private const int MostEntries = 10_000;

    private Process? redis;
    private IPEndPoint? address;

    public string Name => "redis";

    private IPEndPoint Address => address ??= StartRedis();

    public string[] ServeArguments() => ["--redis", $"{Address}", "--input-stream", Bins, "--output-stream", Predictions];

    public string[] EchoArguments() => [$"{Address}"];

    public Task EchoAsync(string[] arguments)
    {
        using var connection = Open(IPEndPoint.Parse(arguments[0]));
        var (cursor, prediction) = (connection.NewestId(Bins), new byte[sizeof(float) * Load.Outputs]);
        Console.Error.WriteLine("ready");
        while (true)
        {
            foreach (var entry in connection.ReadAfter(Bins, cursor))
            {
                connection.Add(Predictions, [new("samples", prediction), new("i_in", entry["i"])], MostEntries);
                cursor = entry.Id;
            }
        }
    }

    public ILink Connect(string readyLine) => new Link(Address);

    public void Dispose()
    {
        redis?.Kill();
        redis?.Dispose();
    }

    private static StreamConnection Open(IPEndPoint address) => new(new RedisServer(address, $"{address}", null));

    private IPEndPoint StartRedis()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        var free = (IPEndPoint)probe.LocalEndpoint;
        probe.Stop();
        try
        {
            string[] options = ["--bind", $"{free.Address}", "--port", $"{free.Port}", "--save", ""];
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
                return free;
            }
        }

        throw new InvalidInputException("redis-server did not start. Try again.");
    }

    private sealed class Link(IPEndPoint address) : ILink
    {
        private readonly StreamConnection sender = Open(address), receiver = Open(address);
        private readonly Dtype int8 = Dtype.Parse("int8", "");

        public void Send(long sequence, ReadOnlySpan<float> counts, ReadOnlySpan<float> target) => sender.Add(
            Bins,
            [new("samples", int8.Write(counts)), new("target", MemoryMarshal.AsBytes(target).ToArray()), new("i", $"{sequence}")],
            MostEntries);

        public Task ReceiveAsync(Action<long> answered, CancellationToken cancel)
        {
            var cursor = receiver.NewestId(Predictions);
            return Task.Factory.StartNew(Receive, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

            void Receive()
            {
                while (!cancel.IsCancellationRequested)
                {
                    foreach (var entry in receiver.ReadAfter(Predictions, cursor))
                    {
                        cursor = entry.Id;
                        if (entry["error"] is null)
                        {
                            answered(long.Parse(entry["i_in"], CultureInfo.InvariantCulture));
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
