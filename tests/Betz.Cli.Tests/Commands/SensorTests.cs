using System.Globalization;

namespace Betz.Cli.Tests.Commands;

public sealed class SensorTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string[] data;

    public SensorTests()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 1200).Select(_ => 900 + (200 * random.NextDouble())).Select(p =>
            $"{p},{Math.Cos((p - 1000) / 30)}");
        File.WriteAllLines(folder["log.csv"], ["pressure,flow", .. rows]);
        data = [folder["log.csv"], "--inputs", "pressure", "--targets", "flow"];
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AnEncodedModelTrainsOnATableWithNoClockAndIsUsedAsItWasTrained()
    {
        var model = folder["log.betz"];
        var trained = Cli.Json(["train", .. data, "--decoder", "wiener", "--encode", "population", "-o", model]);
        var scored = Cli.Json("eval", model, data[0], "--part", "test");
        Assert.InRange((double)trained["test"]!["r2"]!, 0.95, 1);
        Assert.Equal((double)trained["test"]!["r2"]!, (double)scored["score"]!["r2"]!);
        Assert.Empty(scored["health"]!["faults"]!.AsArray());
        Cli.Text("decode", model, data[0], "-o", folder["out.csv"]);
        Assert.Equal(1201, File.ReadAllLines(folder["out.csv"]).Length);
        var compared = Cli.Json(["compare", .. data, "--decoders", "wiener", "--encode", "population", "--seeds", "1"]);
        Assert.Equal((double)trained["test"]!["r2"]!, (double)compared["decoders"]![0]!["r2"]!, 6);
    }

    [Fact]
    public void AModelReadsATableWithNoClockAtItsOwnWidth()
    {
        var trained = Cli.Json(["train", Timed(), .. data[1..], "--decoder", "wiener", "-o", folder["m.betz"]]);
        var scored = Cli.Json("eval", folder["m.betz"], data[0], "--part", "test");
        Assert.Equal((double)trained["test"]!["r2"]!, (double)scored["score"]!["r2"]!);
        Cli.Text("decode", folder["m.betz"], data[0], "-o", folder["out.csv"]);
        Assert.StartsWith("0.05,", File.ReadAllLines(folder["out.csv"])[2], StringComparison.Ordinal);
    }

    [Fact]
    public void TimedRowsAreNotSummedUpToAnAssumedSecond()
    {
        var (model, timed) = (folder["m.betz"], Timed());
        Cli.Text(["train", .. data, "--decoder", "wiener", "-o", model]);
        string[][] commands = [["eval", model, timed], ["decode", model, timed], ["train", data[0], timed, .. data[1..]]];
        Assert.All(commands, command => Assert.Contains("true width", Cli.Refusal(command), StringComparison.Ordinal));

        // A width that the user gave is meant, and shorter samples are joined up to it.
        Cli.Text(["train", .. data, "--decoder", "wiener", "--bin", "1s", "-o", model]);
        Assert.Equal(60, (int)Cli.Json("eval", model, timed)["score"]!["bins"]!);
    }

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.npz")]
    public void ConvertingDoesNotTurnAnAssumedWidthIntoAKnownOne(string name)
    {
        Cli.Text(["convert", .. data, "-o", folder[name]]);
        Assert.Contains("no clock", Cli.Run("train", folder[name], "--decoder", "wiener").Error, StringComparison.Ordinal);
        Assert.Equal(
            Cli.Json(["train", .. data, "--decoder", "wiener", "--bin", "50ms"])["test"]!.ToJsonString(),
            Cli.Json("train", folder[name], "--decoder", "wiener", "--bin", "50ms")["test"]!.ToJsonString());
    }

    [Fact]
    public void BenchStepsThroughTheEncoder()
    {
        var timed = Cli.Json(["bench", .. data, "--decoder", "wiener", "--encode", "population", "--steps", "200"]);
        Assert.InRange((double)timed["test_after"]!["r2"]!, 0.95, 1);
        Assert.Equal(0, (double)timed["allocated_bytes_per_step"]!);
    }

    [Fact]
    public void ADecoderOfCountsAsksForAnEncoder()
    {
        var outcome = Cli.Run(["train", .. data, "--decoder", "hebbian", "--set", "hidden=16,8", "--epochs", "1"]);
        Assert.Contains("Add --encode population", outcome.Error, StringComparison.Ordinal);
        Assert.Contains(
            "population, rate, delta", Cli.Refusal(["train", .. data, "--encode", "morse"]), StringComparison.Ordinal);
    }

    [Fact]
    public void TheDriftStudyTellsReadingTheInputsFromEchoingTargets()
    {
        var row = Cli.Json(
            ["study", "drift", .. data, "--seeds", "1", "--report", folder["drift.html"]])["tables"]!["second_half"]![0]!;
        Assert.InRange((double)row["learning_r2"]!, 0.8, 1);
        Assert.InRange((double)row["control_r2"]!, -1, 0.05);
        Assert.InRange((double)row["repeat_r2"]!, -1.3, -0.7);
    }

    [Theory]
    [InlineData("a,b", 1)]
    [InlineData("a", 0)]
    public void TheDriftStudyWarnsOfInputsThatAddUpToTheTarget(string inputs, int warnings)
    {
        var random = new Random(2);
        var parts = Enumerable.Range(0, 400).Select(_ => (A: random.Next(500), B: random.Next(50)));
        File.WriteAllLines(folder["sum.csv"], ["a,b,total", .. parts.Select(row => $"{row.A},{row.B},{row.A + row.B}")]);
        var json = Cli.Json(
            "study", "drift", folder["sum.csv"], "--inputs", inputs, "--targets", "total", "--bin", "1h", "--seeds", "1");
        Assert.Equal(
            warnings, json["warnings"]!.AsArray().Count(text => ((string)text!).Contains("'total'", StringComparison.Ordinal)));
    }

    [FactNeeding(Need.Shared)]
    public void LearningFollowsTheGrowthOfBikeRentals()
    {
        var row = Cli.Json(
            "study", "drift", Paths.Shared("data/drift/bike_hour.csv"), "--inputs", "hr,workingday,weathersit,temp,hum",
            "--targets", "cnt", "--seeds", "1")["tables"]!["second_half"]![0]!;
        Assert.Equal(0.66, (double)row["repeat_r2"]!, 2);
        Assert.True((double)row["learning_r2"]! > Math.Max(0.8, (double)row["frozen_slow_r2"]!));
    }

    [Fact]
    public void TheSampleProgramLearnsItsStream()
    {
        var outcome = ChildProcess.Run("dotnet", Path.Combine(AppContext.BaseDirectory, "CustomStream.dll"));
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.InRange(double.Parse(outcome.Output.Split("R2 ")[1], CultureInfo.InvariantCulture), 0.85, 1);
    }

    /// <summary>The same log, with a clock that steps by 50 ms.</summary>
    private string Timed()
    {
        var rows = File.ReadLines(data[0]).Select((row, n) => $"{(n == 0 ? "time_ms" : $"{50 * (n - 1)}")},{row}");
        File.WriteAllLines(folder["timed.csv"], rows);
        return folder["timed.csv"];
    }
}
