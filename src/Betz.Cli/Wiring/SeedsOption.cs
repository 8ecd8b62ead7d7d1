using System.CommandLine;

namespace Betz.Cli.Wiring;

/// <summary>For commands that repeat their work over seeds.</summary>
internal sealed class SeedsOption : Option<int?>
{
    private const int Most = 10_000;

    public SeedsOption()
        : base("--seeds") => (Description, HelpName) = ("How many seeds, counted up from --seed [default: 3]", "N");

    public long[] Read(ParseResult parsed, long first) => (parsed.GetValue(this) ?? 3) is >= 1 and <= Most and var count
        ? [.. Enumerable.Range(0, count).Select(n => first + n)]
        : throw new InvalidInputException($"--seeds takes a number from 1 to {Most}.");
}
