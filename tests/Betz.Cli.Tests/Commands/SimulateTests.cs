namespace Betz.Cli.Tests.Commands;

public class SimulateTests
{
    private static readonly string[] Brief =
        ["simulate", "--decoder", "refit-kalman", "--runs", "2", "--probes", "8", "--reaches-before", "2", "--reaches-after", "32",
         "--calibration", "offline", "--offline-reaches", "40", "--task-set", "neurons=40", "--task-set", "limit=1.5s"];

    [Fact]
    public void An_offline_decoder_is_recalibrated_and_reported()
    {
        using var folder = new ScratchFolder();
        var json = Cli.Json([.. Brief, "--report", folder["loop.html"]]);
        Assert.InRange((double)json["probe_before_s"]!, (double)json["ideal_s"]!, 0.5);
        Assert.InRange((double)json["probe_after_s"]!, 0.2, 0.6 * (double)json["frozen_after_s"]!);
        Assert.InRange((double)json["untuned_probe_s"]!, 1.2, 1.5);
        Assert.Equal(34, json["reaches"]!.AsArray().Count);
        Assert.True((double)json["cost"]!["forward"]!["macs"]! > 0);
        Assert.Equal(4, File.ReadAllText(folder["loop.html"]).Split("<svg").Length - 1);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_jobs() =>
        Assert.Equal(Cli.Text([.. Brief, "--jobs", "1", "--json"]), Cli.Text([.. Brief, "--jobs", "2", "--json"]));

    [Theory]
    [InlineData("--task", "maze", "cursor or ops")]
    [InlineData("--disrupt", "remap:30", "30/46")]
    [InlineData("--disrupt", "drift:0.5:30", "duration")]
    [InlineData("--disrupt", "remap:0/0", "no disruption")]
    [InlineData("--task-set", "radius=200", "radius")]
    [InlineData("--runs", "0", "--runs")]
    [InlineData("--wrong-rewards", "0.1", "does not learn from rewards")]
    public void Bad_options_are_refused(string option, string value, string remedy) =>
        Assert.Contains(remedy, Cli.Refusal("simulate", option, value), StringComparison.Ordinal);
}
