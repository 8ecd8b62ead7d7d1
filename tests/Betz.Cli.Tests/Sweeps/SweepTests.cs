using System.Text;
using System.Text.Json.Nodes;
using Betz.Studies.Batches;
using Betz.Studies.Sweeps;

namespace Betz.Cli.Tests.Sweeps;

public sealed class SweepTests : IDisposable
{
    private const string Odd = "it's \"50%j\" $(touch x)";
    private const string Searches = """
        "decoders": [
          {"decoder": "wiener", "name": "=1+1,<b>", "grid": {"history": ["50ms", "200ms"]}},
          {"decoder": "hebbian", "settings": {"hidden": [8, 4]}, "samples": 3,
           "random": {"fast_rate": {"min": 1e-5, "max": 1e-2, "log": true}, "window": {"min": 10, "max": 50}}},
        ], "epochs": 2, "seeds": 2 // for all
        """;

    private static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "Betz.Cli.dll");

    private readonly ScratchFolder folder = new();

    public SweepTests() => Simulated.Recording(400, channels: 10).WriteCsv(folder["day.csv"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_table_is_the_same_with_one_job_with_two_and_after_a_kill()
    {
        var plan = Plan(Searches);
        Cli.Text("sweep", plan, "-o", folder["one"], "--jobs", "1");
        Cli.Text("sweep", plan, "-o", folder["two"], "--jobs", "2");
        AssertSameTables("one", "two");

        // A network this wide, after wiener's four trials, keeps the sweep from ending before it is killed.
        const string Hebbian = """{"decoder": "hebbian",""";
        const string Slow = """{"decoder": "hebbian", "name": "slow", "settings": {"hidden": [4000, 4000]}},""";
        Plan(Searches.Replace(Hebbian, Slow + Hebbian, StringComparison.Ordinal));
        using (var sweep = ChildProcess.Start("dotnet", Tool, "sweep", plan, "-o", folder["killed"], "--jobs", "1"))
        {
            while (sweep.StandardError.ReadLine()?.StartsWith("4 of 12", StringComparison.Ordinal) == false)
            {
            }

            sweep.Kill();
            sweep.WaitForExit();
        }

        File.WriteAllText(Directory.GetFiles(folder["killed/trials"], "*.json")[0], "{\"trial\":");
        Assert.Equal(3, (int)Cli.Json("sweep", Plan(Searches), "-o", folder["killed"])["reused_trials"]!);
        AssertSameTables("one", "killed");
    }

    [FactNeeding(Need.Slurm)]
    public void Slurm_gives_the_same_table_from_several_arrays_whatever_the_paths()
    {
        File.Move(folder["day.csv"], folder[$"{Odd}.csv"]);
        var plan = Plan(Searches.Replace("\"seeds\": 2", "\"seeds\": 1", StringComparison.Ordinal), $"{Odd}.csv");
        using var slurm = new OneNodeSlurm();
        slurm.Start();
        string[] sweep = ["dotnet", Tool, "sweep", plan, "-o", folder[Odd], "--slurm", "--time", "7", "--memory", "1G"];
        Assert.Contains("invalid partition", slurm.Run([.. sweep, "--partition", "none"]).Error, StringComparison.Ordinal);

        var outcome = slurm.Run([.. sweep, "--partition", "short"]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Cli.Text("sweep", plan, "-o", folder["here"]);
        AssertSameTables("here", Odd);
        Assert.Equal(5, Directory.GetFiles(folder[$"{Odd}/slurm"], "*.log").Length);
        Assert.Empty(Directory.GetFiles(folder.Root, "x", SearchOption.AllDirectories));
        var jobs = slurm.Run("squeue", "--noheader", "--states=all", "--array", "--format=%K %P %l %m").Output;
        Assert.Equal("00112".Select(task => $"{task} short 7:00 1G"), jobs.Trim().Split('\n').Order());
    }

    [Fact]
    public void The_smaller_of_a_cluster_s_two_limits_holds() =>
        Assert.Equal(50, SlurmArray.LargestArray("MaxArraySize    = 1001\nSchedulerParameters = defer,max_array_tasks=50\n"));

    [Fact]
    public void Validation_chooses_and_a_trial_scores_as_it_does_in_train()
    {
        var chosen = Cli.Json("sweep", Plan(Searches), "-o", folder["out"])["chosen"]!.AsArray()
            .Single(own => (string?)own!["decoder"] == "hebbian")!;
        var candidates = Rows("out").Where(row => (string?)row["decoder"] == "hebbian")
            .GroupBy(row => (string)row["set_fast_rate"]!).ToList();
        var best = candidates.MaxBy(own => own.Average(row => (double)row["validation_r2"]!))!;
        Assert.Equal((3, best.Key), (candidates.Count, (string?)chosen["settings"]!["fast_rate"]));
        Assert.All(candidates, own => Assert.Equal(own == best, (bool)own.First()["chosen"]!));

        var alone = Cli.Json(
        [
            "train", folder["day.csv"], "--inputs", "ch*", "--targets", "vx,vy", "--decoder", "hebbian", "--epochs", "2",
            .. chosen["settings"]!.AsObject().SelectMany(pair => new[] { "--set", $"{pair.Key}={pair.Value}" }),
        ]);
        Assert.Equal((double)alone["test"]!["r2"]!, (double)best.First()["test_r2"]!);
        Assert.Contains(",\"'=1+1,<b>\",wiener,0,", File.ReadAllText(folder["out/results.csv"]), StringComparison.Ordinal);
        Assert.DoesNotContain(",<b>", File.ReadAllText(folder["out/report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_log_range_is_even_in_decades_and_follows_the_seed()
    {
        var plan = Plan(Searches.Replace("\"samples\": 3", "\"samples\": 600", StringComparison.Ordinal));
        var drawn = Drawn(0, "fast_rate");
        Assert.All(drawn, rate => Assert.InRange(rate, 1e-5, 1e-2));
        Assert.InRange(drawn.Count(rate => rate < 1e-4), 160, 240);
        Assert.Equal((10, 50), (Drawn(0, "window").Min(), Drawn(0, "window").Max()));
        Assert.NotEqual(drawn, Drawn(1, "fast_rate"));

        List<double> Drawn(int seed, string key) =>
            [.. SweepPlan.Read(plan, seed).Searches[1].Candidates.Select(own => double.Parse(own.Settings[key], provider: null))];
    }

    [Fact]
    public void Only_results_that_still_hold_are_reused()
    {
        Assert.Equal(0, Reused("\"50ms\""));
        Assert.Equal(1, Reused("\"100ms\", \"0.05s\""));
        Assert.Equal(0, Reused("\"50ms\"", ", \"epochs\": 3"));
        Simulated.Recording(400, seed: 2, channels: 10).WriteCsv(folder["day.csv"]);
        Assert.Equal(0, Reused("\"50ms\""));
        Assert.Single(Rows("out"));

        int Reused(string values, string more = "") => (int)Cli.Json(
            "sweep", Plan($$""" "decoders": [{"decoder": "wiener", "grid": {"history": [{{values}}]} }], "seeds": 1{{more}}"""),
            "-o", folder["out"])["reused_trials"]!;
    }

    [Fact]
    public void A_failed_trial_is_reported_stops_no_other_and_is_tried_again()
    {
        File.WriteAllLines(folder["flat.csv"], File.ReadLines(folder["day.csv"])
            .Select((line, row) => row is > 0 and < 300 ? string.Join(',', [.. line.Split(',')[..^2], "1", "1"]) : line));
        var plan = Plan("\"decoders\": [\"kalman\"], \"seeds\": [4]", "flat.csv", "day.csv");
        string[] sweep = ["sweep", plan, "-o", folder["out"]];
        Assert.Contains("kalman on flat.csv, seed 4 failed: The targets", Cli.Run(sweep).Error, StringComparison.Ordinal);
        var again = Cli.Json(sweep);
        Assert.Equal((1, 1, "kalman"), ((int)again["failed_trials"]!, (int)again["reused_trials"]!, (string?)again["best"]));
        Assert.Equal([true, false], Rows("out").Select(row => row["failure"] is not null));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void A_plan_may_have_a_byte_order_mark_and_targets_in_a_file_beside_it(string encoding)
    {
        File.Copy(folder["day.csv"], folder["hand.csv"]);
        var text = File.ReadAllText(Plan(Searches)).Replace("vx,vy", "hand.csv:vx,vy", StringComparison.Ordinal);
        File.WriteAllText(folder["plan.json"], text, Encoding.GetEncoding(encoding));
        Assert.Equal(10, (int)Cli.Json("sweep", folder["plan.json"], "--dry-run")["trials"]!);
    }

    [Theory]
    [InlineData("\"epochs\": 2,", "\"epochs\": 2", "line 6,")]
    [InlineData("\"epochs\"", "\"epoch\"", "$.epoch: There is no such key")]
    [InlineData("\"epochs\"", "\"seeds\"", "$.seeds: This key appears twice")]
    [InlineData("\"seeds\": 2", "\"seeds\": [1, 1]", "$.seeds[1]:")]
    [InlineData("\"seeds\": 2", "\"seeds\": 0", "$.seeds:")]
    [InlineData("\"wiener\"", "\"weiner\"", "$.decoders[0].decoder:")]
    [InlineData("\"200ms\"", "\"soon\"", "$.decoders[0].grid.history[1]:")]
    [InlineData("\"hidden\"", "\"hiden\"", "$.decoders[1].settings.hiden:")]
    [InlineData("\"samples\": 3,", "", "$.decoders[1]: \"samples\" is missing")]
    [InlineData("1e-5", "0", "$.decoders[1].random.fast_rate")]
    [InlineData("\"day.csv\"", "\"day.csv\", \"gone.csv\"", "$.recordings[1]:")]
    [InlineData("\"inputs\"", "\"bin\": \"wide\", \"inputs\"", "$.data.bin:")]
    [InlineData("\"inputs\"", "\"split\": \"80/0/20\", \"inputs\"", "$.recordings[0]:")]
    public void A_faulty_plan_is_refused_with_its_place_before_any_trial(string sound, string faulty, string place)
    {
        var plan = Plan(Searches);
        File.WriteAllText(plan, File.ReadAllText(plan).Replace(sound, faulty, StringComparison.Ordinal));
        Assert.Contains(place, Cli.Refusal("sweep", plan, "-o", folder["out"]), StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder["out"]));
    }

    private string Plan(string rest, params string[] files)
    {
        var recordings = new JsonArray([.. files.DefaultIfEmpty("day.csv").Select(file => (JsonNode?)file)]).ToJsonString();
        File.WriteAllText(folder["plan.json"], $$"""
            {"recordings": {{recordings}}, "data": {"inputs": "ch*", "targets": "vx,vy"},
            {{rest}}
            }
            """);
        return folder["plan.json"];
    }

    private List<JsonNode> Rows(string sweep) =>
        [.. JsonNode.Parse(File.ReadAllText(folder[$"{sweep}/results.json"]))!.AsArray().OfType<JsonNode>()];

    private void AssertSameTables(string expected, string actual)
    {
        Assert.All(Rows(actual), row => Assert.NotNull(row["test_r2"]));
        Assert.All(["results.csv", "results.json"], table =>
            Assert.Equal(File.ReadAllBytes(folder[$"{expected}/{table}"]), File.ReadAllBytes(folder[$"{actual}/{table}"])));
    }
}
