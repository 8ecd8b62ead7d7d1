using System.Diagnostics;
using System.Runtime.InteropServices;
using Betz.Recordings;

namespace Betz.Live.Benchmark;

internal sealed record Measurement(double[] SortedMicroseconds, int Sent, double Hertz, double[] Megabytes)
{
    public int Lost => Sent - SortedMicroseconds.Length;

    public double Quantile(double share) => SortedMicroseconds.Length == 0
        ? double.NaN : SortedMicroseconds[(int)Math.Ceiling(share * SortedMicroseconds.Length) - 1];
}

/// <summary>Sends bins by the clock, answered or not, so that a stall counts against every bin that it delays.</summary>
internal static class Load
{
    public const int Channels = 192, Outputs = 2, Hertz = 1000;

    /// <summary>Not timed: the runtime is still compiling both ends.</summary>
    private const int WarmUpBins = 3 * Hertz;
    private const int MemorySamples = 10;

    public static Measurement Run(ILink link, ServerProcess server, Recording data, TimeSpan duration)
    {
        var timed = (int)(duration.TotalSeconds * Hertz);
        var (sentAt, answeredAt) = (new long[WarmUpBins + timed], new long[WarmUpBins + timed]);
        using var stop = new CancellationTokenSource();
        var receiving = link.ReceiveAsync(sequence => answeredAt[sequence] = Stopwatch.GetTimestamp(), stop.Token);
        var memory = Task.Run(() => SampleAsync(server, duration));
        var clock = Stopwatch.StartNew();
        for (var bin = 0; bin < sentAt.Length; bin++)
        {
            if ((bin * 1e6 / Hertz) - clock.Elapsed.TotalMicroseconds is > 1 and var wait)
            {
                _ = Sleep((uint)wait);
            }

            sentAt[bin] = Stopwatch.GetTimestamp();
            link.Send(bin, data.Input(bin % data.Bins), data.Target(bin % data.Bins));
        }

        SpinWait.SpinUntil(() => Volatile.Read(ref answeredAt[^1]) != 0, TimeSpan.FromSeconds(5));
        stop.Cancel();
        Task.WaitAny(receiving);
        var trips = Enumerable.Range(WarmUpBins, timed).Where(bin => answeredAt[bin] != 0)
            .Select(bin => Stopwatch.GetElapsedTime(sentAt[bin], answeredAt[bin]).TotalMicroseconds);
        var seconds = Stopwatch.GetElapsedTime(sentAt[WarmUpBins - 1], sentAt[^1]).TotalSeconds;
        return new Measurement([.. trips.Order()], timed, timed / seconds, memory.Result);
    }

    private static async Task<double[]> SampleAsync(ServerProcess server, TimeSpan duration)
    {
        var samples = new double[MemorySamples + 1];
        for (var i = 0; i < samples.Length; i++)
        {
            await Task.Delay(i == 0 ? TimeSpan.FromSeconds(WarmUpBins / Hertz) : duration / MemorySamples);
            samples[i] = server.ResidentMegabytes();
        }

        return samples;
    }

    // Thread.Sleep counts whole milliseconds, and spinning would take a core from the server.
    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int Sleep(uint microseconds);
}
