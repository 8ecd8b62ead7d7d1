using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Betz.Live.Benchmark;

/// <summary>A server in a process of its own, from when it has said that it is ready.</summary>
internal sealed class ServerProcess : IDisposable
{
    private const int Terminate = 15;

    private readonly Process process;
    private readonly Task<string> rest;

    public ServerProcess(string assembly, IEnumerable<string> arguments)
    {
        var path = Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll");
        process = Process.Start(new ProcessStartInfo("dotnet", [path, .. arguments]) { RedirectStandardError = true })!;
        for (var said = ""; !ReadyLine.StartsWith("ready", StringComparison.Ordinal); said += ReadyLine)
        {
            ReadyLine = process.StandardError.ReadLine() ?? throw new InvalidInputException($"The server did not start. {said}");
        }

        rest = Task.Factory.StartNew(process.StandardError.ReadToEnd, TaskCreationOptions.LongRunning);
    }

    public string ReadyLine { get; } = "";

    /// <summary>Process.WorkingSet64 reads a file for every thread, which would stall the bins under way.</summary>
    public double ResidentMegabytes() =>
        long.Parse(File.ReadAllText($"/proc/{process.Id}/statm").Split(' ')[1], CultureInfo.InvariantCulture)
            * Environment.SystemPageSize / 1e6;

    /// <summary>Ends it as an operator would, and returns all that it said after it was ready.</summary>
    public string Stop()
    {
        _ = Signal(process.Id, Terminate);
        if (!process.WaitForExit(TimeSpan.FromSeconds(5)))
        {
            process.Kill();
        }

        return rest.Result.Trim();
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);
}
