namespace Betz.Cli.Tests.Commands;

/// <summary>Commands that meet more than one data file: another day's columns, or targets kept apart.</summary>
public sealed class SeveralFilesTests : IDisposable
{
    private static readonly string[] Patterns = ["--inputs", "ch*", "--targets", "v*"];

    private readonly ScratchFolder folder = new();
    private readonly string data;
    private readonly string reversed;
    private readonly string model;

    public SeveralFilesTests()
    {
        (data, reversed, model) = (Simulated.Recording(400).WriteCsv(folder["a.csv"]), folder["b.csv"], folder["m.betz"]);
        File.WriteAllLines(reversed, File.ReadLines(data).Select(line => string.Join(',', Enumerable.Reverse(line.Split(',')))));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_pattern_takes_columns_in_the_model_s_order()
    {
        Cli.Text(["train", data, .. Patterns, "--decoder", "wiener", "-o", model]);
        Assert.Equal(Cli.Text("eval", model, data, "--json"), Cli.Text(["eval", model, reversed, .. Patterns, "--json"]));
    }

    [Theory]
    [InlineData("--inputs", "ch*", "--targets", "v*")]
    [InlineData("--targets", "vx,vy")]
    public void Later_training_files_are_read_like_the_first(params string[] options)
    {
        Assert.Equal(TestScore(data), TestScore(reversed));

        string TestScore(string second) =>
            Cli.Json(["train", data, second, .. options, "--decoder", "wiener"])["test"]!.ToJsonString();
    }

    [Fact]
    public void No_output_replaces_the_file_of_targets()
    {
        string[] apart = ["--inputs", "ch*", "--targets", $"{reversed}:vx,vy", "-o", reversed];
        Cli.Text(["train", data, .. Patterns, "--decoder", "hebbian", "--set", "hidden=8,4", "--epochs", "1", "-o", model]);
        var before = File.ReadAllBytes(reversed);
        string[][] commands = [["train", data], ["eval", model, data], ["decode", model, data, "--adapt", "targets"]];
        Assert.All(commands, command =>
            Assert.Contains("replace an input", Cli.Refusal([.. command, .. apart]), StringComparison.Ordinal));
        Assert.Equal(before, File.ReadAllBytes(reversed));
    }
}
