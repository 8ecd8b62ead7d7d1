namespace Betz.Cli.Output;

/// <summary>Where the tool writes, and whether a person is watching each stream.</summary>
internal sealed record Streams(TextWriter Output, TextWriter Error, bool OutputIsTerminal = false, bool ErrorIsTerminal = false)
{
    private StandardStream? RawOutput { get; init; }

    private StandardStream? RawError { get; init; }

    public static Streams OfConsole()
    {
        var output = new StandardStream(Console.OpenStandardOutput(), "standard output", isVital: true);
        var error = new StandardStream(Console.OpenStandardError(), "standard error", isVital: false);

        // Spectre knows a terminal by its writer being the console's.
        Console.SetOut(new StreamWriter(output) { AutoFlush = true });
        Console.SetError(new StreamWriter(error) { AutoFlush = true });
        return new Streams(Console.Out, Console.Error, !Console.IsOutputRedirected, !Console.IsErrorRedirected)
        {
            RawOutput = output,
            RawError = error,
        };
    }

    /// <summary>Fails if anything that was written is lost.</summary>
    public void RequireWhole()
    {
        if ((RawOutput?.Failure ?? RawError?.Failure) is { } failure)
        {
            throw failure;
        }
    }

    /// <summary>Says why the tool fails. If standard error is broken, it tells a terminal, but never spoils data.</summary>
    public void Complain(string text)
    {
        Error.WriteLine($"betz: {text}");
        if (RawError?.Failure is not null && OutputIsTerminal && RawOutput?.Failure is null)
        {
            Output.WriteLine($"betz: {text}");
        }
    }
}
