using System.Text.Json.Nodes;
using Betz.Cli.Output;

namespace Betz.Cli.Tests;

/// <summary>Runs the tool inside the test process.</summary>
internal static class Cli
{
    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var code = Tool.Run(arguments, new Streams(output, error));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed, and returns its standard output.</summary>
    public static string Text(params string[] arguments)
    {
        var outcome = Run(arguments);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output;
    }

    public static JsonNode Json(params string[] arguments) => JsonNode.Parse(Text([.. arguments, "--json"]))!;

    /// <summary>Runs a command that must be refused with one message and exit code 2, and returns the message.</summary>
    public static string Refusal(params string[] arguments)
    {
        var outcome = Run(arguments);
        Assert.True(outcome.ExitCode == 2, $"Exit code {outcome.ExitCode}: {outcome.Error}");
        Assert.Empty(outcome.Output);
        Assert.DoesNotContain("   at ", outcome.Error, StringComparison.Ordinal);
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("betz: ", StringComparison.Ordinal));
        return outcome.Error[outcome.Error.IndexOf("betz: ", StringComparison.Ordinal)..];
    }
}
