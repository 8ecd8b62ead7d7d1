using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Betz.Simulation;

namespace Betz.Cli.Tests.Commands;

/// <summary>One model on simulated later days: one has moved and has artefacts, and one has broken channels.</summary>
public sealed class LaterDaysTests : IDisposable
{
    private const string Odd = "=a,<b>&_{1}.csv";

    private readonly ScratchFolder folder = new();
    private readonly string model, first, moved, broken;

    public LaterDaysTests()
    {
        var population = new SimulatedPopulation(Simulated.Channels, Simulated.BinSeconds, seed: 1);
        first = population.Record(1500).WriteCsv(folder["first.csv"]);
        moved = population.Record(1500).Changed((bin, c, value) => bin % 200 > 195 ? 40 : value + (c % 2 * 2))
            .WriteCsv(folder["moved.csv"]);
        broken = population.Record(1500).Changed((_, c, value) => c < 3 ? 0 : c < 6 ? 5 * value : value).WriteCsv(folder[Odd]);
        model = folder["m.betz"];
        Cli.Json("train", first, "--decoder", "wiener", "-o", model);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_of_several_files_scores_as_it_does_alone()
    {
        var both = Cli.Json("eval", model, moved, broken, "--adapt", "inputs");
        double[] alone = [R2(model, moved, "--adapt", "inputs"), R2(model, broken, "--adapt", "inputs")];
        Assert.Equal(alone, both["files"]!.AsArray().Select(file => (double)file!["score"]!["r2"]!));
        Assert.Equal([moved, broken], both["files"]!.AsArray().Select(file => (string)file!["file"]!));
        Assert.Equal(alone.Average(), (double)both["score"]!["r2"]!, 1e-9);
    }

    [Fact]
    public void Advice_names_the_flag_and_the_day_that_needs_it()
    {
        var json = Cli.Json("eval", model, first, broken);
        Assert.Null(json["files"]![0]!["advice"]);
        var warning =
            Assert.Single(json["warnings"]!.AsArray(), text => $"{text}".Contains("--adapt inputs", StringComparison.Ordinal));
        Assert.StartsWith(broken, (string)warning!, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_score_of_the_study_is_that_of_eval_where_the_guard_matters_too()
    {
        string[] following = [model, moved, "--adapt", "inputs", "--part"];
        var unguarded = R2([.. following, "test", "--guard", "off"]);
        Assert.NotEqual(R2([.. following, "test"]), unguarded, 0.01);
        Assert.Equal(unguarded, (double)Rows("days", moved, "--model", model, "--guard", "off")[1]["r2"]!);
        var rows = Rows("days", moved, "--model", model);
        Assert.Equal(["none", "inputs"], rows.Select(row => (string)row["adapt"]!));
        Assert.Equal(R2(model, moved, "--part", "test"), (double)rows[0]["r2"]!);
        Assert.Equal(R2([.. following, "test"]), (double)rows[1]["r2"]!);
        Assert.Equal(R2([.. following, "train", "-o", folder["adapted.betz"]]), (double)rows[1]["adapting_r2"]!);
        Assert.Equal(R2(folder["adapted.betz"], moved, "--part", "test"), (double)rows[1]["then_frozen_r2"]!);
    }

    [Fact]
    public void Several_training_days_give_the_model_that_train_does()
    {
        Cli.Json("train", first, broken, "--decoder", "wiener", "-o", folder["two.betz"]);
        var rows = Rows("days", first, broken, moved, "--train-days", "2", "--decoders", "wiener", "--seeds", "1");
        Assert.Equal(2, rows.Count);
        Assert.Equal(R2(folder["two.betz"], moved, "--part", "test"), (double)rows[0]["r2"]!, 1e-5);
    }

    [Fact]
    public void Kept_results_are_not_reused_for_another_model()
    {
        Assert.Equal([0, 1], [Reused(), Reused()]);
        Cli.Json("train", broken, "--decoder", "wiener", "-o", model);
        Assert.Equal(0, Reused());

        int Reused() => (int)Cli.Json("study", "days", moved, "--model", model, "-o", folder["kept"])["reused_trials"]!;
    }

    [Fact]
    public void The_chart_of_days_is_saved_with_its_numbers_and_names_stay_text()
    {
        var json = Cli.Json("study", "days", moved, broken, "--model", model, "--figures", folder["figures"]);
        var paths = json["figures"]!.AsArray().Select(path => (string)path!).ToList();
        Assert.Equal([".svg", ".csv"], paths.Select(Path.GetExtension));
        var texts = XDocument.Load(paths[0]).Descendants().Where(element => element.Name.LocalName == "text")
            .Select(text => text.Value.Replace("\u200B", "", StringComparison.Ordinal));
        Assert.Empty(((string[])["none", "inputs", "moved.csv", Odd]).Except(texts));
        var score = R2(model, broken, "--part", "test", "--adapt", "inputs").ToString(CultureInfo.InvariantCulture);
        Assert.Equal($"inputs,\"'{Odd}\",{score},0", File.ReadLines(paths[1]).Last());
    }

    [Fact]
    public void The_dropping_curve_rises_to_the_score_of_all_channels()
    {
        var rows = Rows("dropping", first, "--decoders", "wiener", "--seeds", "2");
        Assert.Equal([2, 3, 6, 12, 18, 24], rows.Select(row => (int)row["channels"]!));
        Assert.Equal(R2(model, first, "--part", "test"), (double)rows[^1]["r2"]!, 1e-5);
        Assert.True((double)rows[1]["r2"]! < (double)rows[1]["retrained_r2"]!);
        Assert.True((double)rows[1]["retrained_r2"]! < (double)rows[^1]["retrained_r2"]! - 0.1);
        var ofSaved = Rows("dropping", first, "--model", model, "--seeds", "2");
        Assert.Equal((double)rows[1]["r2"]!, (double)ofSaved[1]["r2"]!, 1e-5);
    }

    [Fact]
    public void Dropping_the_channels_that_are_named_mends_the_day()
    {
        var json = Cli.Json("channels", model, broken, "--report", folder["c.html"], "--figures", folder["figures"]);
        var changed = json["channels"]!.AsArray().Where(channel => (string)channel!["state"]! != "ok");
        Assert.Equal(
            ["1 silent", "2 silent", "3 silent", "4 rate_up", "5 rate_up", "6 rate_up"],
            changed.Select(channel => $"{channel!["channel"]} {channel["state"]}"));
        Assert.True(R2(model, broken) < 0 && R2(model, broken, "--drop", "1-6") > 0.5);
        Assert.DoesNotContain("<b>", File.ReadAllText(folder["c.html"]), StringComparison.Ordinal);
        Assert.Equal(3, Directory.GetFiles(folder["figures"], "*.svg").Length);
        Assert.Equal(2, Cli.Json("channels", model, first, broken)["files"]!.AsArray().Count);
    }

    [Fact]
    public void A_decoded_part_with_its_targets_gives_the_score_of_eval()
    {
        string[] choice = [model, moved, "--part", "test", "--adapt", "inputs"];
        var lines = Cli.Text(["decode", .. choice, "--with-targets"]).TrimEnd().Split('\n');
        Assert.Equal("time,vx,vy,true_vx,true_vy", lines[0].Trim());
        var rows = lines[1..].Select(Numbers).ToList();
        var written = File.ReadLines(moved).TakeLast(225).Select(Numbers).ToList();
        Assert.Equal(written.Select(row => (row[^2], row[^1])), rows.Select(row => (row[3], row[4])));
        Assert.Equal(written[0][0], rows[0][0], 1e-3);
        Assert.Equal(R2(choice), (OfAxis(1) + OfAxis(2)) / 2, 1e-5);

        static double[] Numbers(string line) =>
            [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

        double OfAxis(int column)
        {
            var mean = rows.Average(row => row[column + 2]);
            var error = rows.Sum(row => Math.Pow(row[column] - row[column + 2], 2));
            return 1 - (error / rows.Sum(row => Math.Pow(row[column + 2] - mean, 2)));
        }
    }

    [Theory]
    [InlineData("eval m.betz first.csv moved.csv -o out.betz", "one file at a time")]
    [InlineData("eval m.betz first.csv --drop 1-24", "--drop leaves none")]
    [InlineData("eval m.betz first.csv --drop 25", "within 1-24")]
    [InlineData("eval m.betz first.csv moved.csv --skip 1h", "first.csv: Fewer than two bins")]
    [InlineData("decode m.betz first.csv -o out.NPY", "out.csv")]
    [InlineData("decode m.betz first.csv --part test --split 100/0/0", "is empty")]
    [InlineData("channels m.betz first.csv --figures moved.csv", "takes a folder")]
    [InlineData("study days m.betz first.csv", "as --model")]
    [InlineData("study days first.csv --model m.betz --epochs 2", "Leave --epochs out")]
    [InlineData("study days first.csv moved.csv --train-days 2", "no later day")]
    [InlineData("study decoders first.csv --model m.betz", "no use for --model")]
    public void A_mistake_is_refused_with_its_cause(string command, string words) => Assert.Contains(
        words,
        Cli.Refusal([.. command.Split(' ').Select(word => word.Contains('.') ? folder[word] : word)]),
        StringComparison.Ordinal);

    private static double R2(params string[] arguments) => (double)Cli.Json(["eval", .. arguments])["score"]!["r2"]!;

    private static List<JsonNode> Rows(string study, params string[] arguments) =>
        [.. Cli.Json(["study", study, .. arguments])["tables"]![study]!.AsArray().OfType<JsonNode>()];
}
