using System.Diagnostics;
using System.Text;

namespace Betz.Live.Tests;

/// <summary>The tool as a process of its own, under a shell that can limit and redirect it.</summary>
internal sealed class ToolProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Process process;
    private readonly StringBuilder said = new();

    /// <summary>Runs a line of shell in which <c>"$@"</c> is the tool with its arguments.</summary>
    public ToolProcess(string shell, params string[] arguments)
    {
        var tool = Path.Combine(AppContext.BaseDirectory, "Betz.Cli.dll");
        var start = new ProcessStartInfo("sh", ["-c", shell, "sh", "dotnet", tool, .. arguments]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;

        // The runtime would otherwise keep its code in a file, to which the limit applies too.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
        {
            lock (said)
            {
                said.AppendLine(line.Data);
            }
        };
        process.BeginErrorReadLine();
    }

    public string Said
    {
        get
        {
            lock (said)
            {
                return said.ToString();
            }
        }
    }

    public static async Task<ToolProcess> ServeAsync(params string[] arguments)
    {
        var server = new ToolProcess("exec \"$@\"", ["serve", "--stdio", .. arguments]);
        await server.HearAsync("ready on");
        return server;
    }

    public Task HearAsync(string text) => Served.UntilAsync(() => Said.Contains(text, StringComparison.Ordinal));

    public Task SendAsync(string line) => process.StandardInput.WriteLineAsync(line);

    public async Task<string> AskAsync(string line)
    {
        await SendAsync(line);
        return await process.StandardOutput.ReadLineAsync().WaitAsync(Patience) ?? throw new InvalidOperationException(Said);
    }

    /// <summary>Sets the soft limit on the size of its files, in bytes, while it runs.</summary>
    public void LimitFiles(string bytes) =>
        Assert.Equal(0, ChildProcess.Run("prlimit", $"--pid={process.Id}", $"--fsize={bytes}:").ExitCode);

    /// <summary>Ends its input, and returns its exit code.</summary>
    public async Task<int> EndAsync()
    {
        process.StandardInput.Close();
        await process.WaitForExitAsync().WaitAsync(Patience);
        return process.ExitCode;
    }

    /// <summary>It must end with one message, which has the given words, and exit code 2.</summary>
    public async Task AssertFailsAsync(string words)
    {
        Assert.True(await EndAsync() == 2, Said);
        Assert.DoesNotContain("   at ", Said, StringComparison.Ordinal);
        var message = Assert.Single(Rig.Lines(Said), line => line.StartsWith("betz: ", StringComparison.Ordinal));
        Assert.Contains(words, message, StringComparison.Ordinal);
    }

    /// <summary>Kills it.</summary>
    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
