using System.CommandLine;

namespace Betz.Cli.Wiring;

/// <summary>The options of commands that repeat their work over seeds, side by side.</summary>
internal sealed class RepeatOptions
{
    private const int MostSeeds = 10_000;

    private readonly Option<int?> seeds =
        new("--seeds") { Description = "How many seeds, counted up from --seed [default: 3]", HelpName = "N" };
    private readonly Option<int?> jobs =
        new("--jobs") { Description = "Trials to run at once [default: one for each core]", HelpName = "N" };

    public void AddTo(Command command)
    {
        command.Add(seeds);
        command.Add(jobs);
    }

    public (long[] Seeds, int Jobs) Read(ParseResult parsed, long firstSeed) =>
        (parsed.GetValue(seeds) ?? 3, parsed.GetValue(jobs) ?? Environment.ProcessorCount) switch
        {
            ( < 1 or > MostSeeds, _) => throw new InvalidInputException($"--seeds takes a number from 1 to {MostSeeds}."),
            (_, < 1) => throw new InvalidInputException("--jobs must be 1 or more."),
            var (count, atOnce) => ([.. Enumerable.Range(0, count).Select(n => firstSeed + n)], atOnce),
        };
}
