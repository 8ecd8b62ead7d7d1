namespace Betz.Cli.Tests.Commands;

public class SimulateTests
{
    private static readonly string[] Brief =
        ["simulate", "--decoder", "refit-kalman", "--runs", "2", "--probes", "8", "--reaches-before", "2",
        "--reaches-after", "32",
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
    public void An_encoder_is_used_and_named()
    {
        var json = Cli.Json([.. Brief, "--set", "encode=rate:2"]);
        Assert.Equal("rate:2", (string)json["settings"]!["encode"]!);
        Assert.InRange((double)json["probe_before_s"]!, (double)json["ideal_s"]!, 0.6);
        Assert.True((double)json["cost"]!["state_bytes"]! > (double)Cli.Json(Brief)["cost"]!["state_bytes"]!);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_jobs() =>
        Assert.Equal(Cli.Text([.. Brief, "--jobs", "1", "--json"]), Cli.Text([.. Brief, "--jobs", "2", "--json"]));

    [Fact]
    public void Without_rewards_nothing_is_learned_and_wrong_ones_do_harm()
    {
        var (right, missing, wrong) = (Rewarded(), Rewarded("--missing-rewards", "100%"), Rewarded("--wrong-rewards", "1"));
        Assert.Equal(missing.Frozen, missing.After);
        Assert.InRange(right.After, 0.2, 0.7 * right.Frozen);
        Assert.InRange(wrong.After, 1.5 * right.After, 1);

        static (double After, double Frozen) Rewarded(params string[] faults)
        {
            var json = Cli.Json(
            [
                "simulate", "--decoder", "banditron", "--runs", "1", "--probes", "8", "--reaches-before", "0",
                "--disrupt", "remap:1", "--calibration", "offline",
                "--task-set", "neurons=40", "--task-set", "limit=1s", .. faults,
            ]);
            return ((double)json["probe_after_s"]!, (double)json["frozen_after_s"]!);
        }
    }

    [Fact]
    public void A_share_that_hits_no_neuron_is_warned_of() =>
        Assert.Contains("none of the 40 neurons", Cli.Run([.. Brief, "--disrupt", "remap:0.9%"]).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("force", "scratch", true)]
    [InlineData("force", "two-stage", false)]
    [InlineData("kalman", "scratch", false)]
    public void Epochs_that_no_fit_uses_are_warned_of(string decoder, string calibration, bool warned)
    {
        var outcome = Cli.Run(
            "simulate", "--decoder", decoder, "--calibration", calibration, "--epochs", "1", "--runs", "1", "--probes", "1",
            "--loop-reaches", "5", "--reaches-before", "0", "--reaches-after", "1",
            "--task-set", "neurons=8", "--task-set", "limit=0.3s");
        Assert.Equal((0, warned), (outcome.ExitCode, outcome.Error.Contains("--epochs had no effect", StringComparison.Ordinal)));
    }

    [Fact]
    public void Loop_reaches_are_refused_when_calibration_has_none() =>
        Assert.Contains("is 'offline'", Cli.Refusal([.. Brief, "--loop-reaches", "20"]), StringComparison.Ordinal);

    [Theory]
    [InlineData("--offline-reaches", "20", "--calibration two-stage")]
    [InlineData("--missing-rewards", "half", "from 0 to 1")]
    [InlineData("--wrong-rewards", "10", "from 0 to 1")]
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
