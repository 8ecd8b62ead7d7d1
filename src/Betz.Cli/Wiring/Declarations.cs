using System.CommandLine;
using Betz.Settings;

namespace Betz.Cli.Wiring;

/// <summary>Short ways to declare what a command takes. A <c>value</c> is what the help shows after an option's name.</summary>
internal static class Declarations
{
    public static Argument<string> Operand(string name, string description) => new(name) { Description = description };

    public static Argument<string?> OptionalOperand(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne };

    public static Argument<string[]> Operands(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.OneOrMore };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<int?> Whole(string name, string description) => new(name) { Description = description, HelpName = "N" };

    public static Option<string> Text(string name, string value, string description, params string[] aliases) =>
        new(name, aliases) { Description = description, HelpName = value };

    public static Option<string[]> Repeated(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Option<string> OutputOption(string value, string description, bool required = false) =>
        new("--output", "-o") { Description = description, HelpName = value, Required = required };

    public static Option<string> ReportOption() => Text("--report", "HTML", "Where to write a report with figures");

    public static Option<int?> EpochsOption() => Whole("--epochs", "The most passes over the training part");

    public static Option<int?> FoldsOption() => Whole("--folds", "Cross-validate in N contiguous folds, of whole trials if any");

    public static Option<int?> PatienceOption() => Whole("--patience", "Stop after N passes without a better validation R²");

    public static Option<string[]> SettingsByDecoderOption() =>
        Repeated("--set", "DECODER.KEY=VALUE", "A setting of one decoder; may be repeated");

    public static TimeSpan? ReadDuration(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Duration.Parse(text, option.Name) : null;

    /// <summary>The help lists them in this order.</summary>
    public static void AddOptions(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }
}
