using System.Text.Json.Nodes;

namespace Betz.Cli.Tests.Commands;

public sealed class PretrainingTests : IDisposable
{
    private static readonly string[] Columns = ["--inputs", "ch*", "--targets", "vx,vy"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--decoder", "wiener")]
    [InlineData("--decoder", "cascade", "--epochs", "1")]
    public void A_day_s_gain_and_offset_make_no_difference_and_the_last_day_s_are_kept(params string[] decoder)
    {
        var day = Simulated.Recording(1000);
        var plain = day.WriteCsv(folder["plain.csv"]);
        var louder = day.Changed((_, _, count) => (4 * count) + 8).WriteCsv(folder["louder.csv"]);
        File.WriteAllLines(louder, [File.ReadLines(plain).First(), .. File.ReadLines(louder).Skip(1)]);
        var expected = R2(Cli.Json(["train", plain, plain, .. Columns, .. decoder])["test"]!);
        Assert.True(expected > 0.3);
        var mixed = Cli.Json(["train", plain, louder, .. Columns, .. decoder, "-o", folder["m.betz"]]);
        Assert.Equal(expected, R2(mixed["test"]!), 0.01);
        Assert.Equal(expected, R2(Cli.Json("eval", folder["m.betz"], louder, "--part", "test")["score"]!), 0.01);

        static double R2(JsonNode score) => (double)score["r2"]!;
    }

    [Theory]
    [InlineData("wiener", true)]
    [InlineData("kalman", true)]
    [InlineData("mlp", false)]
    public void A_decoder_says_that_it_refits_exactly_when_the_earlier_weights_play_no_part(string decoder, bool refits)
    {
        var (data, model) = (Simulated.Recording(300).WriteCsv(folder["a.csv"]), folder["m.betz"]);
        var alone = Cli.Json(["train", data, .. Columns, "--decoder", decoder, "--epochs", "1", "-o", model]);
        var resumed = Cli.Run("train", data, "--from", model, "--epochs", "1", "--json");
        Assert.Equal(refits, resumed.Error.Contains("refits", StringComparison.Ordinal));
        Assert.Equal(refits, (double)alone["test"]!["r2"]! == (double)JsonNode.Parse(resumed.Output)!["test"]!["r2"]!);
    }
}
