using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Betz.Cli.Commands;

/// <summary>The usual help, followed by the command's example.</summary>
internal sealed class ExampleHelp : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var code = new HelpAction().Invoke(parseResult);
        var example = (parseResult.CommandResult.Command as BetzCommand)?.Example ?? "betz demo";
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
        return code;
    }
}
