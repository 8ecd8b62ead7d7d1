using System.CommandLine;
using Betz.Formats;
using Betz.Settings;

namespace Betz.Cli;

/// <summary>The options that choose data, shared by every command that reads a recording.</summary>
internal sealed class DataOptions
{
    private readonly Option<string> inputs =
        Text("--inputs", "NAMES", "Variable or CSV columns with the inputs (a list, * allowed)");
    private readonly Option<string> targets =
        Text("--targets", "NAMES", "Variable or CSV columns with the targets, or FILE[:NAMES]");
    private readonly Option<string> channels = Text("--channels", "1-96", "Input channels to keep, counted from 1");
    private readonly Option<string> targetColumns = Text("--target-columns", "2,3", "Target columns to keep, counted from 1");
    private readonly Option<string> bin =
        Text("--bin", "50ms", "Bin width: declares it, or rebins to a multiple of the file's own");
    private readonly Option<string> lag = Text("--lag", "100ms", "How far the targets follow the inputs");
    private readonly Option<string> split =
        Text("--split", "70/15/15", "Shares for training, validation and test, in time order");

    public void AddTo(Command command)
    {
        foreach (var option in new[] { inputs, targets, channels, targetColumns, bin, lag, split })
        {
            command.Options.Add(option);
        }
    }

    public DataSelection Read(ParseResult parsed) => new()
    {
        Inputs = parsed.GetValue(inputs),
        Targets = parsed.GetValue(targets),
        Channels = parsed.GetValue(channels),
        TargetColumns = parsed.GetValue(targetColumns),
        Bin = ReadDuration(parsed, bin),
        Lag = ReadDuration(parsed, lag),
        Split = parsed.GetValue(split),
    };

    private static TimeSpan? ReadDuration(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Duration.Parse(text, option.Name) : null;

    private static Option<string> Text(string name, string example, string description) =>
        new(name) { HelpName = example, Description = description };
}
