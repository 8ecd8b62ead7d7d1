namespace Betz.Cli.Tests.Commands;

public sealed class CompareTests : IDisposable
{
    private static readonly string[] Columns = ["--inputs", "ch*", "--targets", "vx,vy"];

    private readonly ScratchFolder folder = new();
    private readonly string data;

    public CompareTests() => data = Simulated.Recording(400, channels: 10).WriteCsv(folder["day 1.csv"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_file_scores_as_it_does_in_train()
    {
        var (wider, report) = (Simulated.Recording(400, seed: 2).WriteCsv(folder["day2.csv"]), folder["c.html"]);
        var json = Cli.Json(
            ["compare", data, wider, .. Columns, "--decoders", "kalman,w=wiener", "--seeds", "2", "--report", report]);
        var (wiener, alone) = (json["decoders"]![1]!, Cli.Json(["train", wider, .. Columns, "--decoder", "wiener"]));
        Assert.Equal(("w", "wiener", 0), ((string?)wiener["name"], (string?)wiener["decoder"], (double)wiener["r2_sem"]!));
        Assert.Equal((double)alone["test"]!["r2"]!, (double)wiener["recordings"]![1]!["r2"]!);
        Assert.True((double)wiener["step_us"]!["mean"]! > 0);
        Assert.Contains($"betz compare &#39;{data}&#39;", File.ReadAllText(report), StringComparison.Ordinal);
    }

    [Fact]
    public void NeuroBench_s_metrics_are_those_of_eval_and_their_mean_over_files()
    {
        var wider = Simulated.Recording(400, seed: 2).WriteCsv(folder["day2.csv"]);
        var kalman = Cli.Json(["compare", data, wider, .. Columns, "--decoders", "kalman", "--seeds", "1"])["decoders"]![0]!;
        Cli.Text(["train", wider, .. Columns, "--decoder", "kalman", "-o", folder["m.betz"]]);
        var alone = Cli.Json("eval", folder["m.betz"], wider, "--part", "test")["cost"]!;
        Assert.Equal(alone.ToJsonString(), kalman["recordings"]![1]!["cost"]!.ToJsonString());
        Assert.Equal(
            kalman["recordings"]!.AsArray().Average(file => (double)file!["cost"]!["dense_ops"]!),
            (double)kalman["cost"]!["dense_ops"]!);
    }

    [Theory]
    [InlineData("twice", "--decoders", "kalman,Kalman")]
    [InlineData("no decoder", "--decoders", "kalmann")]
    [InlineData("DECODER.KEY", "--decoders", "wiener", "--set", "taps=2")]
    [InlineData("no setting", "--decoders", "wiener", "--set", "wiener.tips=2")]
    [InlineData("--seeds", "--decoders", "wiener", "--seeds", "0")]
    [InlineData("--jobs", "--decoders", "wiener", "--jobs", "0")]
    [InlineData("test part", "--decoders", "wiener", "--split", "80/20/0")]
    [InlineData("Every trial failed", "--decoders", "wiener", "--split", "1/49/50")]
    public void A_faulty_comparison_is_refused(string cause, params string[] options) =>
        Assert.Contains(cause, Cli.Refusal(["compare", data, .. Columns, .. options]), StringComparison.Ordinal);

    [Fact]
    public void A_report_replaces_neither_data_nor_a_model()
    {
        var (model, report) = (folder["m.betz"], folder["t.html"]);
        string[] train = ["train", data, .. Columns, "--decoder", "kalman"];
        Cli.Text([.. train, "-o", model, "--report", report]);
        Assert.Contains("kalman on day 1.csv", File.ReadAllText(report), StringComparison.Ordinal);
        Cli.Refusal([.. train, "--report", data]);
        Cli.Refusal([.. train, "--from", model, "--report", model]);
        Cli.Refusal([.. train, "-o", model, "--report", model]);
        Cli.Refusal(["compare", data, .. Columns, "--decoders", "kalman", "--report", data]);
    }
}
