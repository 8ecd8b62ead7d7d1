using System.Globalization;
using Betz.Models;
using Betz.Studies.Pages;

namespace Betz.Cli.Tests.Commands;

/// <summary>From a CSV file to a model, a score and predictions, and what can go wrong on the way.</summary>
public sealed class WorkflowTests : IDisposable
{
    private static readonly string[] Small = ["--decoder", "hebbian", "--set", "hidden=32,16"];
    private static readonly string[] Columns = ["--inputs", "ch*", "--targets", "vx,vy"];

    private readonly ScratchFolder folder = new();
    private readonly string data;
    private readonly string model;

    public WorkflowTests() => (data, model) = (Simulated.Recording(1200).WriteCsv(folder["day 1.csv"]), folder["m.betz"]);

    public static TheoryData<string> CommandNames => [.. Tool.Commands().Select(command => command.Name)];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Eval_repeats_the_test_score_with_the_remembered_selection()
    {
        var trained = Train();
        var scored = Cli.Json("eval", model, data, "--part", "test");
        Assert.InRange((double)trained["test"]!["r2"]!, 0.3, 1);
        Assert.Equal(trained["test"]!.ToJsonString(), scored["score"]!.ToJsonString());
        Assert.Equal(180, (int)scored["score"]!["bins"]!);
        Assert.Null(scored["control"]);
    }

    [Fact]
    public void Learning_from_targets_is_shown_beside_its_control()
    {
        Train();
        var scored = Cli.Json("eval", model, data, "--adapt", "targets", "--skip", "10s");
        Assert.Equal(1000, (int)scored["control"]!["bins"]!);
        Assert.True((double)scored["score"]!["r2"]! > (double)scored["control"]!["r2"]! + 0.2);
    }

    [Fact]
    public void Decode_writes_every_digit_of_the_library_s_predictions()
    {
        Train();
        Cli.Text("decode", model, data, "-o", folder["out.csv"]);
        var rows = File.ReadAllLines(folder["out.csv"]).Select(line => line.Split(',')).ToArray();
        Assert.Equal(["time", "vx", "vy"], rows[0]);
        Assert.Equal("0.15", rows[4][0]);
        Assert.Equal(
            Model.Load(model).Steps(Simulated.Recording(1200), 0, 1200, learn: false),
            rows[1..].SelectMany(row => row[1..]).Select(cell => float.Parse(cell, CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void The_seed_decides_the_model()
    {
        Assert.Equal(Bytes("1"), Bytes("1"));
        Assert.NotEqual(Bytes("1"), Bytes("2"));

        byte[] Bytes(string seed)
        {
            Train("--seed", seed);
            return File.ReadAllBytes(model);
        }
    }

    [Fact]
    public void Training_goes_on_from_a_model()
    {
        var first = Cli.Json(["train", data, .. Columns, .. Small, "--epochs", "1", "-o", model]);
        var second = Cli.Json("train", data, "--from", model, "--epochs", "1", "-o", model);
        Assert.True((double)second["validation"]!["r2"]! > (double)first["validation"]!["r2"]!);
    }

    [Fact]
    public void Bench_reports_the_step_and_the_memory()
    {
        var bench = Cli.Json(["bench", data, .. Columns, .. Small, "--steps", "500"]);
        Assert.Equal(4 * ((25 * 32) + (32 * 32) + (33 * 16) + (17 * 2)), (long)bench["weight_bytes"]!);
        Assert.True((long)bench["state_bytes"]! > (long)bench["weight_bytes"]!);
        Assert.InRange((double)bench["step_us"]!["p99"]!, (double)bench["step_us"]!["p50"]!, (double)bench["step_us"]!["max"]!);
    }

    [Theory]
    [InlineData("no option '--epoch'", "--epoch", "3")]
    [InlineData("--epochs", "--epochs", "many")]
    [InlineData("1 or more", "--epochs", "0")]
    [InlineData("KEY=VALUE", "--set", "hidden")]
    [InlineData("no setting 'size'", "--set", "size=3")]
    [InlineData("no decoder 'hebian'", "--decoder", "hebian")]
    [InlineData("no file 'gone.betz'", "--from", "gone.betz")]
    [InlineData("commas and no spaces", "vy")]
    [InlineData("larger first share", "--split", "0/50/50")]
    public void A_refused_run_leaves_the_old_model(string expected, params string[] options)
    {
        File.WriteAllText(model, "an earlier model");
        Assert.Contains(expected, Cli.Refusal(["train", data, .. Columns, "-o", model, .. options]), StringComparison.Ordinal);
        Assert.Equal("an earlier model", File.ReadAllText(model));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Fact]
    public void A_model_and_a_recording_are_not_taken_for_each_other()
    {
        var other = folder["other.csv"];
        File.Copy(data, other);
        Train();
        Assert.Contains("is a model", Cli.Refusal("inspect", model), StringComparison.Ordinal);
        foreach (var command in (string[][])[["train", data, .. Columns], ["eval", model, data], ["quantize", model, data]])
        {
            Assert.Contains("replace the data", Cli.Refusal([.. command, "-o", other]), StringComparison.Ordinal);
        }

        Assert.Equal(File.ReadAllBytes(data), File.ReadAllBytes(other));
    }

    [Fact]
    public void Help_is_also_a_command() => Assert.Equal(Cli.Text("train", "--help"), Cli.Text("help", "train"));

    [Fact]
    public void A_killed_run_leaves_the_old_model()
    {
        File.WriteAllText(model, "an earlier model");
        string[] arguments = [typeof(Tool).Assembly.Location, "train", data, .. Columns, .. Small, "-o", model,
            "--epochs", "999999", "--patience", "999999"];
        using var run = ChildProcess.Start("dotnet", arguments);
        while (!run.StandardError.ReadLine()!.StartsWith("Pass 2", StringComparison.Ordinal))
        {
        }

        run.Kill();
        run.WaitForExit();
        Assert.Equal("an earlier model", File.ReadAllText(model));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Fact]
    public void Mix_ups_between_files_are_named()
    {
        Train();
        var narrow = Simulated.Recording(100, channels: 5).WriteCsv(folder["narrow.csv"]);
        Assert.Contains("24 channels", Cli.Refusal("eval", model, narrow, "--inputs", "ch*"), StringComparison.Ordinal);
        Assert.Contains("not a Betz model", Cli.Refusal("eval", data, model), StringComparison.Ordinal);
        Assert.Contains("replace an input", Cli.Refusal("decode", model, data, "-o", data), StringComparison.Ordinal);
        Assert.Contains("--skip", Cli.Refusal("eval", model, data, "--skip", "1h"), StringComparison.Ordinal);
        Assert.Contains("bins of 50ms", Cli.Refusal("eval", model, data, "--bin", "100ms"), StringComparison.Ordinal);
        Assert.Contains("no command 'trian'", Cli.Refusal("trian"), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void Help_ends_with_an_example(string command) =>
        Assert.Contains($"Example:\n  betz {command}", Cli.Text(command, "--help"), StringComparison.Ordinal);

    [Fact]
    public void Decoders_lists_the_catalogue_with_defaults()
    {
        Assert.Equal(Catalogue.All.Select(kind => kind.Name),
            Cli.Json("decoders")["decoders"]!.AsArray().Select(kind => (string)kind!["name"]!));
        Assert.Contains("256,128", Cli.Text("decoders", "hebbian"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_demo_recovers_where_the_frozen_copy_and_the_control_do_not()
    {
        var probes = Cli.Json("demo")["probes"]!.AsArray();
        Assert.InRange((double)probes[0]!["frozen_r2"]!, 0.8, 1);
        Assert.InRange((double)probes[^1]!["adapting_r2"]!, 0.8, 1);
        Assert.True((double)probes[^1]!["frozen_r2"]! < 0.3 && (double)probes[^1]!["control_r2"]! < 0.3);
    }

    [Theory]
    [InlineData("vx", "vx")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @cmd", "' @cmd")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    public void Names_stay_text_in_a_spreadsheet(string name, string cell) => Assert.Equal(cell, CsvText.Cell(name));

    private System.Text.Json.Nodes.JsonNode Train(params string[] options) =>
        Cli.Json(["train", data, .. Columns, .. Small, "--epochs", "6", "-o", model, .. options]);
}
