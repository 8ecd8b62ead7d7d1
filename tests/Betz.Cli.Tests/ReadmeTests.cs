using System.Text.RegularExpressions;

namespace Betz.Cli.Tests;

public partial class ReadmeTests
{
    private static readonly string Readme = Path.Combine(Paths.Repository, "README.md");

    [Fact]
    public void Its_commands_run_in_order()
    {
        using var folder = new ScratchFolder();
        Simulated.Recording(600).WriteCsv(folder["day1.csv"]);
        Simulated.Recording(400).WriteCsv(folder["day2.csv"]);
        var commands = File.ReadLines(Readme).Where(line => line.StartsWith("betz ", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(commands);
        foreach (var command in commands)
        {
            var words = command.Split('#')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..];
            Cli.Text([.. words.Select(word => word.StartsWith("day", StringComparison.Ordinal) ? folder[word] : word.Trim('\''))]);
        }

        Assert.Equal(401, File.ReadLines(folder["day2-decoded.csv"]).Count());
    }

    [Fact]
    public void Links_lead_to_files_and_every_page_is_listed()
    {
        var pages = Directory.GetFiles(Path.Combine(Paths.Repository, "docs"), "*.md");
        Assert.All(pages.Append(Readme).SelectMany(Targets), target => Assert.True(Path.Exists(target), target));
        Assert.Empty(pages.Except(Targets(Readme)));
    }

    private static IEnumerable<string> Targets(string page) => LocalLink().Matches(File.ReadAllText(page))
        .Select(link => Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!));

    [GeneratedRegex(@"\]\(([\w./-]+\.\w+)(#[\w-]*)?\)")]
    private static partial Regex LocalLink();
}
