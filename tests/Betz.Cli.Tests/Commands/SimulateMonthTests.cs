using Betz.Simulation;

namespace Betz.Cli.Tests.Commands;

public class SimulateMonthTests
{
    private static readonly string[] Small = ["simulate", "--task", "month", "--task-set", "channels=32"];

    private static readonly string[] Brief =
        [.. Small, "--decoder", "wiener", "--task-set", "days=2", "--task-set", "use=20s", "--task-set", "probe=10s"];

    [Theory]
    [InlineData("--adapt cursor")]
    [InlineData("--goals --decoder kalman")]
    [InlineData("--decoder wiener --task-set preset=home")]
    public void A_month_adapts_while_the_frozen_copy_and_untuned_neurons_fail(string options)
    {
        var json = Cli.Json([.. Small, "--runs", "1", "--task-set", "days=10", "--task-set", "kept=0.8", .. options.Split(' ')]);
        var first = (double)json["first_day_s"]!;
        Assert.InRange(first, 0.9, 1.6);
        Assert.InRange((double)json["last_days_s"]!, 0.9, 1.25 * first);
        Assert.InRange((double)json["frozen_last_days_s"]!, 2 * first, 10.01);
        Assert.InRange((double)json["untuned_last_days_s"]!, 8, 10.01);
        Assert.InRange((double)json["untuned_in_use_s"]!, 8, 10.01);
        Assert.Equal(10, json["by_day"]!.AsArray().Count);
    }

    [Fact]
    public void Without_drift_adapting_costs_a_few_percent_at_most()
    {
        var json = Cli.Json(
            [.. Small, "--runs", "1", "--task-set", "days=10", "--task-set", "kept=1", "--task-set", "probe=200s"]);
        Assert.InRange((double)json["last_days_s"]! / (double)json["frozen_last_days_s"]!, 0.9, 1.05);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_jobs() =>
        Assert.Equal(Cli.Text([.. Brief, "--jobs", "1", "--json"]), Cli.Text([.. Brief, "--jobs", "3", "--json"]));

    [Fact]
    public void The_library_gives_what_the_command_does()
    {
        var json = Cli.Json([.. Brief, "--runs", "1", "--goals", "--seed", "3"]);
        var scene = new Dictionary<string, string> { ["channels"] = "32", ["days"] = "2", ["use"] = "20s", ["probe"] = "10s" };
        var times = new Simulator { Runs = 1, Seed = 3 }.RunMonth("wiener", taskSettings: scene, goals: true);
        Assert.Equal((double)json["last_days_s"]!, times.LastDays, precision: 5);
        Assert.Equal((double)json["frozen_last_days_s"]!, times.Frozen, precision: 5);
    }

    [Theory]
    [InlineData("0.63", "kept control")]
    [InlineData("0", "ended without control")]
    public void The_report_opens_with_its_verdict(string tuning, string verdict)
    {
        using var folder = new ScratchFolder();
        Cli.Json([.. Brief, "--runs", "1", "--task-set", $"tuning={tuning}", "--report", folder["month.html"]]);
        var html = File.ReadAllText(folder["month.html"]);
        Assert.Contains($"class=\"subtitle\">Adapting from the cursor alone, wiener {verdict}", html, StringComparison.Ordinal);
        Assert.Contains("All data is simulated", html, StringComparison.Ordinal);
        Assert.Equal(2, html.Split("<svg").Length - 1);
    }

    [Theory]
    [InlineData("--task cursor --adapt cursor", "--task month")]
    [InlineData("--task ops --goals", "--task month")]
    [InlineData("--adapt cursor --disrupt remap:0.5", "--disrupt has no effect")]
    [InlineData("--task month --calibration offline", "--calibration has no effect")]
    [InlineData("--adapt targets --goals", "--goals has no effect")]
    [InlineData("--adapt reward", "cursor, targets, inputs")]
    [InlineData("--adapt targets --decoder kalman", "kalman")]
    [InlineData("--task month --encode rate", "--encode")]
    [InlineData("--task month --task-set neurons=40", "channels")]
    [InlineData("--task month --task-set preset=lab", "paper, home")]
    [InlineData("--task month --runs 0", "--runs")]
    public void What_cannot_work_is_refused(string arguments, string remedy) =>
        Assert.Contains(remedy, Cli.Refusal(["simulate", .. arguments.Split(' ')]), StringComparison.Ordinal);
}
