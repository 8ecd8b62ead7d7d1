using System.Diagnostics;

namespace Betz.Testing;

internal sealed record Outcome(int ExitCode, string Output, string Error);

internal static class ChildProcess
{
    public static Process Start(string program, params string[] arguments) => Process.Start(
        new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    public static Outcome Run(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, error.GetAwaiter().GetResult());
    }

    /// <summary>Runs a Python script, which must succeed, and returns what it printed.</summary>
    public static string Python(string script, params string[] arguments)
    {
        var outcome = Run(Needs.Python, ["-c", script, .. arguments]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output;
    }
}
