using System.CommandLine;
using System.Text.RegularExpressions;
using Betz.Models;

namespace Betz.Cli.Tests;

/// <summary>The README and the pages under docs. Their C# and Python are run by .ci/try-package.</summary>
public partial class ManualTests
{
    private static readonly string Readme = Path.Combine(Paths.Repository, "README.md");
    private static readonly string[] Docs = Directory.GetFiles(Path.Combine(Paths.Repository, "docs"), "*.md");
    private static readonly string[] Pages = [Readme, .. Docs];

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/first-steps.md")]
    public void The_first_commands_run_in_order(string page)
    {
        using var folder = new ScratchFolder();
        Simulated.Recording(600).WriteCsv(folder["day1.csv"]);
        Simulated.Recording(400).WriteCsv(folder["day2.csv"]);
        foreach (var words in CommandLines(Path.Combine(Paths.Repository, page)).Select(Words))
        {
            Cli.Text([.. words.Select(word => word.StartsWith("day", StringComparison.Ordinal) ? folder[word] : word)]);
        }

        Assert.Equal(401, File.ReadLines(folder["day2-decoded.csv"]).Count());
    }

    [Fact]
    public void Every_command_line_parses()
    {
        var root = new Command("betz");
        Tool.Commands().ToList().ForEach(root.Add);
        var lines = Pages.SelectMany(CommandLines).ToList();
        Assert.NotEmpty(lines);
        Assert.All(lines, line => Assert.Empty(root.Parse(Words(line)).Errors.Select(error => error.Message)));
    }

    // Commands in running text have placeholders and leave arguments out, so only their names can be checked.
    [Fact]
    public void Every_command_names_only_options_and_decoders_that_exist()
    {
        var commands = Tool.Commands().ToDictionary(command => command.Name);
        var inText = Pages.SelectMany(CodeSpans).Where(span => span.StartsWith("betz ", StringComparison.Ordinal));
        Assert.All(Pages.SelectMany(CommandLines).Concat(inText.Except(["betz COMMAND --help"])), line =>
        {
            var words = Words(line);
            var command = Assert.Contains(words[0], commands);
            Assert.Empty(words.Where(word => word.StartsWith('-')).Select(word => word.Split('=')[0]).Except(OptionsOf(command)));
            var decoders = words.Zip(words[1..]).Where(pair => pair.First is "--decoder" or "--decoders")
                .SelectMany(pair => pair.Second.Split(',')).Select(entry => entry.Split('=')[^1].Replace("-int", ""));
            Assert.Empty(decoders.Except(["NAME", "$all", .. Catalogue.All.Select(kind => kind.Name)]));
        });
    }

    [Fact]
    public void Every_option_in_running_text_belongs_to_a_command()
    {
        var named = Pages.SelectMany(CodeSpans).Where(span => span.StartsWith("--", StringComparison.Ordinal))
            .SelectMany(span => span.Split(' ')).Where(word => word.StartsWith("--", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(named);
        string[] ofPip = ["--no-build-isolation"], ofLiveBenchmark = ["--transport", "--viewer"];
        Assert.Empty(named.Except(Tool.Commands().SelectMany(OptionsOf)).Except([.. ofPip, .. ofLiveBenchmark]));
    }

    [Fact]
    public void Every_command_is_listed()
    {
        var listed = File.ReadLines(Path.Combine(Paths.Repository, "docs", "commands.md"))
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal)).Select(row => row.Split(' ', '`')[2]);
        Assert.Empty(Tool.Commands().Select(command => command.Name).Except(listed));
    }

    [Fact]
    public void Links_lead_to_files_and_headings_and_every_page_is_listed()
    {
        Assert.All(Pages.SelectMany(Links), link => Assert.Contains(link.Anchor, File.ReadLines(link.File)
            .Where(line => line.StartsWith('#'))
            .Select(heading => NotInAnchor().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant()).Append("")));
        Assert.Empty(Docs.Except(Links(Readme).Select(link => link.File)));
    }

    private static IEnumerable<string> OptionsOf(Command command) =>
        command.Options.Where(option => !option.Hidden).SelectMany(option => option.Aliases.Append(option.Name));

    /// <summary>The commands that stand on lines of their own.</summary>
    private static IEnumerable<string> CommandLines(string page) =>
        CommandLine().Matches(File.ReadAllText(page).ReplaceLineEndings("\n").Replace("\\\n", " "))
            .Select(line => line.Groups[1].Value);

    private static IEnumerable<string> CodeSpans(string page) =>
        CodeSpan().Matches(File.ReadAllText(page)).Select(span => span.Groups[1].Value.ReplaceLineEndings(" "));

    /// <summary>The arguments after "betz", without quotes, comments or redirections.</summary>
    private static string[] Words(string line) =>
        [.. line.Split('#', '<', '>')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..].Select(word => word.Trim('\''))];

    private static IEnumerable<(string File, string Anchor)> Links(string page) => LocalLink().Matches(File.ReadAllText(page))
        .Select(link => (
            link.Groups[1].Success ? Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!) : page,
            link.Groups[2].Value));

    [GeneratedRegex(@"^(?: {4})?(betz .*)", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex("(?<!`)`([^`]+)`(?!`)")]
    private static partial Regex CodeSpan();

    [GeneratedRegex(@"\]\(([\w./-]+)?(?:#([\w-]+))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();
}
