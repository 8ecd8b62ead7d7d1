using System.Text.Json.Nodes;

namespace Betz.Cli.Tests.Sweeps;

/// <summary>Comparisons and studies on the machinery of sweeps.</summary>
public sealed class ResumedCommandTests : IDisposable
{
    private const string Odd = "it's \"50%j\" $(touch x)";

    private static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "Betz.Cli.dll");
    private static readonly string[] Data = ["--inputs", "ch*", "--targets", "vx,vy"];
    private static readonly string[] Small = ["--decoders", "kalman,hebbian", "--set", "hebbian.hidden=8,4", "--epochs", "1"];

    private readonly ScratchFolder folder = new();

    public ResumedCommandTests()
    {
        Simulated.Recording(400, channels: 10).WriteCsv(folder["day.csv"]);
        Simulated.Recording(400, seed: 2, channels: 10).WriteCsv(folder[$"{Odd}.csv"]);
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("bin-width", 16)]
    [InlineData("days", 2)]
    [InlineData("drift", 2)]
    public void A_study_resumes_and_takes_more_seeds(string study, int trialsPerSeed)
    {
        string[] command = ["study", study, folder["day.csv"], folder[$"{Odd}.csv"], .. Data, .. study == "drift" ? [] : Small];
        var first = Cli.Json([.. command, "--seeds", "1", "-o", folder["out"]]);
        var saved = Directory.GetFiles(folder["out/trials"]);
        File.WriteAllText(saved[0], "{\"value\":");

        var resumed = Cli.Json([.. command, "--seeds", "2", "-o", folder["out"]]);
        Assert.Equal((0, saved.Length - 1), ((int)first["reused_trials"]!, (int)resumed["reused_trials"]!));
        Assert.Equal(saved.Length + trialsPerSeed, Directory.GetFiles(folder["out/trials"]).Length);
        Assert.Equal(Tables(Cli.Json([.. command, "--seeds", "2", "--jobs", "1"])), Tables(resumed));
    }

    [Fact]
    public void A_study_reuses_nothing_once_an_option_or_a_recording_has_changed()
    {
        Assert.Equal(
            [0, 2, 0, 0], [Reused("decoders"), Reused("decoders"), Reused("splits"), Reused("decoders", "hebbian.mix=0.2")]);
        File.Copy(folder[$"{Odd}.csv"], folder["day.csv"], overwrite: true);
        Assert.Equal(0, Reused("decoders"));

        int Reused(string study, string? setting = null) => (int)Cli.Json(
        [
            "study", study, folder["day.csv"], .. Data, .. Small, "--seeds", "1", "-o", folder["out"],
            .. setting is null ? Array.Empty<string>() : ["--set", setting],
        ])["reused_trials"]!;
    }

    [Fact]
    public void A_comparison_resumes_with_its_examples_and_trains_only_what_is_new()
    {
        string[] command = ["compare", folder["day.csv"], .. Data, .. Small, "--report", folder["report.html"]];
        Cli.Json([.. command, "--seeds", "1", "-o", folder["out"]]);
        var resumed = Cli.Json([.. command, "--seeds", "2", "-o", folder["out"]]);
        Assert.Equal((2, 4), ((int)resumed["reused_trials"]!, Directory.GetFiles(folder["out/trials"]).Length));
        Assert.Equal(Scores(Cli.Json([.. command, "--seeds", "2"])), Scores(resumed));
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("study decoders")]
    public void The_folder_may_hold_the_report_but_must_be_a_folder(string name)
    {
        string[] command = [.. name.Split(' '), folder["day.csv"], .. Data, "--decoders", "kalman", "--seeds", "1"];
        Cli.Json([.. command, "-o", folder["new"], "--report", folder["new/report.html"]]);
        Assert.True(File.Exists(folder["new/report.html"]));
        Assert.Contains("is a file", Cli.Refusal([.. command, "-o", folder["day.csv"]]), StringComparison.Ordinal);
        Assert.Contains("no name", Cli.Refusal([.. command, "-o", ""]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_study_that_cannot_do_without_a_trial_says_how_many_failed_and_keeps_the_rest()
    {
        string[] command =
        [
            "study", "days", folder["day.csv"], folder[$"{Odd}.csv"], .. Data, "--decoders", "kalman,bmnet", "--epochs", "1",
            "--set", "bmnet.kernel=400", "--seed", "4", "--seeds", "1", "-o", folder["out"],
        ];
        Assert.Contains(
            "1 of 2 trials failed, and the others are kept. With seed 4:", Cli.Refusal(command), StringComparison.Ordinal);
    }

    [FactNeeding(Need.Slurm)]
    public void Slurm_gives_the_same_comparison_and_the_same_study_from_relative_paths()
    {
        using var slurm = new OneNodeSlurm();
        slurm.Start();
        string[] common = [.. Data, "--seeds", "1"];
        Assert.Equal(
            Scores(Cli.Json(["compare", folder[$"{Odd}.csv"], .. common, .. Small])),
            Scores(OnSlurm(["compare", $"{Odd}.csv", .. common, .. Small])));

        // Its second batch depends on the results of its first.
        Assert.Equal(
            Tables(Cli.Json(["study", "drift", folder[$"{Odd}.csv"], .. common])),
            Tables(OnSlurm(["study", "drift", $"{Odd}.csv", .. common])));
        Assert.Equal(2 + 4 + 1, Directory.GetFiles(folder[$"{Odd}/slurm"], "*.log").Length);
        Assert.Empty(Directory.GetFiles(folder.Root, "x", SearchOption.AllDirectories));

        JsonNode OnSlurm(string[] command)
        {
            var outcome = slurm.Run(
                ["env", $"--chdir={folder.Root}", "dotnet", Tool, .. command, "-o", Odd, "--slurm", "--memory", "1G", "--json"]);
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            return JsonNode.Parse(outcome.Output)!;
        }
    }

    [Theory]
    [InlineData("study espp --slurm", "-o DIR")]
    [InlineData("study espp --time 5", "Add --slurm")]
    [InlineData("compare a.csv --decoders kalman --slurm", "-o DIR")]
    public void Slurm_s_options_are_refused_without_what_they_need(string command, string words) =>
        Assert.Contains(words, Cli.Refusal(command.Split(' ')), StringComparison.Ordinal);

    private static string Tables(JsonNode study) => study["tables"]!.ToJsonString();

    // The bytes come from the example, and so show that it was kept.
    private static List<string> Scores(JsonNode comparison) =>
    [
        .. comparison["decoders"]!.AsArray().Select(own =>
            $"{own!["name"]} {own["r2_by_seed"]!.ToJsonString()} {own["cost"]!.ToJsonString()} {(long)own["state_bytes"]!}"),
    ];
}
