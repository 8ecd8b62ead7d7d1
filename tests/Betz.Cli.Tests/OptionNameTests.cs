using System.Text.RegularExpressions;
using Betz.Cli.Output;
using Betz.Settings;

namespace Betz.Cli.Tests;

/// <summary>Libraries name options, and only the tool spells them as flags.</summary>
public partial class OptionNameTests
{
    private static readonly string[] Libraries = ["Betz", "Betz.Formats", "Betz.Edge", "Betz.Studies"];

    [Theory]
    [InlineData("Choose `Targets` and `TargetColumns`.", "Choose --targets and --target-columns.")]
    [InlineData("Use `Bin: 50ms` `Set: reset=zero`.", "Use --bin 50ms --set reset=zero.")]
    [InlineData("No column '`Speed`', '`bin`' or 'Bin'.", "No column '`Speed`', '`bin`' or 'Bin'.")]
    public void The_tool_spells_its_options_and_nothing_else(string message, string printed)
    {
        Assert.Equal(printed, Terminal.Printable(message));
        var json = System.Text.Json.Nodes.JsonNode.Parse(Json.Print(Json.List([message], text => text)))!;
        Assert.Equal(printed, (string?)json[0]);
    }

    [Fact]
    public void Every_known_name_is_a_flag_of_the_tool()
    {
        var flags = Tool.Commands().SelectMany(command => command.Options).Select(option => option.Name);
        Assert.Empty(OptionNames.Known.Select(name => OptionNames.AsFlags($"`{name}`")).Except(flags));
    }

    [Fact]
    public void Every_option_in_a_message_is_known()
    {
        var mentions = Strings([.. Libraries, "Betz.Live"]).Where(line => Mention().IsMatch(line)).ToList();
        Assert.NotEmpty(mentions);
        Assert.All(mentions, line => Assert.DoesNotMatch(Mention(), OptionNames.AsFlags(line)));
    }

    // SlurmArray writes the command lines of Slurm's own programs.
    [Fact]
    public void No_library_names_a_flag() => Assert.All(
        Strings(Libraries).Where(line => !line.StartsWith("SlurmArray.cs", StringComparison.Ordinal)),
        line => Assert.DoesNotMatch(@"(?<![\w-])--[a-z]", line));

    /// <summary>Of each line of code, the part from its first quote to its last, behind the file's name.</summary>
    private static IEnumerable<string> Strings(string[] projects) =>
        from project in projects
        let folder = Path.Combine(Paths.Repository, "src", project)
        from path in Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
        from line in File.ReadLines(path)
        where line.Contains('"') && !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
        select $"{Path.GetFileName(path)}: {line[line.IndexOf('"')..line.LastIndexOf('"')]}";

    [GeneratedRegex("`([A-Z][a-z]+)+[`:]")]
    private static partial Regex Mention();
}
