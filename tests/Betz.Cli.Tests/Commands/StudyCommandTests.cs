using Betz.Cli.Output;
using Betz.Studies.Experiments;
using Betz.Studies.Statistics;

namespace Betz.Cli.Tests.Commands;

public class StudyCommandTests
{
    [Fact]
    public void Without_a_name_the_studies_are_listed() =>
        Assert.Contains("force", Cli.Json("study")["studies"]!.AsArray().Select(study => (string?)study!["name"]));

    [Theory]
    [InlineData("study farce", "Choose one of")]
    [InlineData("study force --seeds 0", "--seeds")]
    [InlineData("study force --jobs 0", "--jobs")]
    [InlineData("study force --bin 50ms", "no recording for --bin")]
    [InlineData("study ablations a.npz --decoders wiener", "no use for --decoders")]
    [InlineData("study memory --set hebbian.mix=1", "no use for --set")]
    [InlineData("study scratch --epochs 0", "--epochs")]
    [InlineData("study scratch --reaches 2", "--reaches")]
    [InlineData("study splits a.npz a.npz", "Give each once")]
    [InlineData("study force absent.npz", "absent.npz")]
    public void Bad_usage_is_refused_before_any_work(string command, string cause) =>
        Assert.Contains(cause, Cli.Refusal(command.Split(' ')), StringComparison.Ordinal);

    [Fact]
    public void Text_json_and_the_report_show_the_same_findings()
    {
        var findings = new Findings("Title");
        findings.Table(
            "scores", "Scores", [("name", "Name"), ("r", "r"), ("gap", "Gap")], [["<b>", new Sample([1, 3]), double.NaN]]);
        using StringWriter output = new(), error = new();
        FindingsOutput.Print(new Terminal(new Streams(output, error), json: false, []), findings);

        Assert.Contains("2.000 ± 1.000", output.ToString(), StringComparison.Ordinal);
        Assert.Contains("<td>&lt;b&gt;</td><td>2.000", findings.ToPage("", []).ToHtml(), StringComparison.Ordinal);
        var row = FindingsOutput.Tables(findings)["scores"]![0]!;
        Assert.Equal(
            ("<b>", 2, 1, 3),
            ((string?)row["name"], (double)row["r"]!, (double)row["r_sem"]!, (double)row["r_values"]![1]!));
        Assert.Null(row["gap"]);
    }
}
