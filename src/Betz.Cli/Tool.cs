using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Betz.Cli.Commands;
using Betz.Cli.Output;
using Betz.Storage;

namespace Betz.Cli;

/// <summary>Parses a command line, runs its command, and turns the outcome into an exit code.</summary>
internal static class Tool
{
    public const int BadInput = 2;
    private const int Failure = 1;

    public static IEnumerable<BetzCommand> Commands() =>
    [
        new DemoCommand(),
        new DecodersCommand(),
        new InspectCommand(),
        new ConvertCommand(),
        new FetchCommand(),
        new TrainCommand(),
        new EvalCommand(),
        new DecodeCommand(),
        new ChannelsCommand(),
        new CompareCommand(),
        new BenchCommand(),
        new SimulateCommand(),
        new ServeCommand(),
        new QuantizeCommand(),
        new ExportCommand(),
        new StudyCommand(),
        new SweepCommand(),
    ];

    public static int Run(string[] arguments, Streams streams)
    {
        var root = new Command("betz", "Brain-machine-interface decoders that learn while they run.")
        {
            new HelpOption { Action = new ExampleHelp() },
            new VersionOption(),
        };
        foreach (var command in Commands())
        {
            root.Add(command);
        }

        // BRAND starts a node as 'NAME.bin -n NICKNAME …', so a link to the tool must be enough.
        arguments = arguments is ["-n", ..] ? ["serve", .. arguments] : arguments;

        arguments = arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments;

        // Without response files, a recording may be named "@day1.mat".
        var parsed = root.Parse(
            arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            var code = Dispatch(parsed, streams, arguments);
            streams.RequireWhole();
            return code;
        }
        catch (Exception error) when (Unwrap(error) is InvalidInputException refusal)
        {
            streams.Complain(Terminal.Printable(refusal.Message));
            return BadInput;
        }
        catch (Exception error) when (DiskFault.IsLackOfRoom(Unwrap(error)))
        {
            streams.Complain(DiskFault.Refusal("this command's files", Unwrap(error)).Message);
            return BadInput;
        }
        catch (Exception error)
        {
            streams.Complain($"an unexpected failure; please report it with what follows.\n{error}");
            return Failure;
        }
    }

    private static int Dispatch(ParseResult parsed, Streams streams, string[] arguments)
    {
        var chosen = parsed.CommandResult.Command as BetzCommand;
        if (parsed.Action is not (null or ParseErrorAction))
        {
            return parsed.Invoke(new InvocationConfiguration
            {
                Output = streams.Output,
                Error = streams.Error,
                EnableDefaultExceptionHandler = false,
            });
        }

        if (UsageProblem(parsed, chosen) is { } problem)
        {
            throw new InvalidInputException($"{problem} See 'betz {(chosen is null ? "" : $"{chosen.Name} ")}--help'.");
        }

        chosen!.Run(parsed, streams, arguments);
        return 0;
    }

    private static string? UsageProblem(ParseResult parsed, BetzCommand? chosen)
    {
        if (chosen is null)
        {
            var names = string.Join(", ", Commands().Select(command => command.Name));
            return $"There is no command '{(parsed.Tokens is [var first, ..] ? first.Value : "")}'. Choose one of: {names}.";
        }

        // The parser would take a misspelt option for a file name.
        var stray = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens)
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word.Length > 1 && word[0] == '-' && !File.Exists(word));
        return stray is not null ? $"'{chosen.Name}' has no option '{stray}'."
            : parsed.Errors is [var error, ..] ? error.Message : null;
    }

    private static Exception Unwrap(Exception error) =>
        error is AggregateException { InnerException: { } inner } ? Unwrap(inner) : error;
}
