using Betz.Decoders.Integer;
using Betz.Models;
using Betz.Numerics;

namespace Betz.Cli.Tests;

public sealed class QuantizeTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string file;

    public QuantizeTests() => file = Simulated.Recording(1500).WriteCsv(folder["day.csv"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_saved_model_scores_what_quantize_reported_and_stays_an_integer_model()
    {
        var report = Cli.Json("quantize", Train("--set", "preset=small"), file, "-o", folder["int.betz"]);
        var scored = Cli.Json("eval", folder["int.betz"], file, "--part", "test");
        Assert.Equal("cascade-int", (string?)scored["decoder"]);
        Assert.Equal((double)report["test"]!["integer"]!["r2"]!, (double)scored["score"]!["r2"]!);
        Assert.InRange((double)report["test"]!["r2_loss"]!, -0.02, 0.02);
        Assert.Contains("already", Cli.Refusal("quantize", folder["int.betz"], file));
        Assert.Contains("Train the float model", Cli.Refusal("train", file, "--from", folder["int.betz"]));
    }

    [Fact]
    public void Saturation_is_reported()
    {
        var model = Train("--set", "preset=small");
        var burst =
            Simulated.Recording(1500).Changed((bin, c, count) => bin == 1400 && c < 3 ? 5000 : count).WriteCsv(folder["b.csv"]);
        Assert.Equal(0, (int)Cli.Json("quantize", model, file)["saturation"]!["inputs"]!);
        Assert.Equal(3, (int)Cli.Json("quantize", model, burst)["saturation"]!["inputs"]!);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.004)]
    [InlineData(0.02)]
    public void Tracking_finds_the_mean_of_sparse_counts_in_short_bins(double seconds)
    {
        var twin = IntegerModel.Of(Model.Create("rsnn", 4, 1, seconds, new Dictionary<string, string>()), []);
        var (input, random, counts) = (((IntegerDecoder)twin.Decoder).Input, new Rng(1), new short[4]);
        double[] hertz = [5, 10, 20, 50];
        for (var bin = 0; bin < 400 / seconds; bin++)
        {
            for (var c = 0; c < counts.Length; c++)
            {
                counts[c] = (short)random.Poisson(hertz[c] * seconds);
            }

            input.Scale(counts, track: true);
        }

        Assert.All(hertz, (rate, c) => Assert.InRange(input.MeanCount(c) / seconds, 0.75 * rate, 1.25 * rate));
    }

    [Fact]
    public void What_has_no_integer_form_is_refused()
    {
        Assert.Contains("cascade", Cli.Refusal("quantize", Train("--decoder", "wiener"), file));
        Assert.Contains("encoder", Cli.Refusal("quantize", Train("--set", "preset=small", "--encode", "delta"), file));
        var fractions = Simulated.Recording(1500).Changed((_, _, count) => count / 10).WriteCsv(folder["f.csv"]);
        Assert.Contains("whole numbers", Cli.Refusal("quantize", Train("--set", "preset=small"), fractions));
    }

    [Fact]
    public void An_integer_decoder_recovers_in_the_closed_loop()
    {
        var result = Cli.Json("simulate", "--decoder", "cascade-int", "--set", "preset=small", "--runs", "1", "--probes", "8");
        Assert.Equal("cascade-int", (string?)result["decoder"]);
        Assert.InRange((double)result["probe_after_s"]!, 0, 0.7 * (double)result["frozen_after_s"]!);
    }

    [FactNeeding(Need.Shared)]
    public void The_small_cascade_fits_27_kB_and_keeps_its_score_on_an_Indy_day()
    {
        var day = Paths.Shared("data/indy/indy_20160419.npz");
        Cli.Json("train", day, "--set", "preset=small", "--epochs", "10", "-o", folder["m.betz"]);
        var report = Cli.Json("quantize", folder["m.betz"], day);
        Assert.InRange((int)report["inference_bytes"]!, 1, 27_000);
        Assert.InRange((double)report["test"]!["integer"]!["r2"]!, 0.65, 1);
        Assert.InRange((double)report["test"]!["r2_loss"]!, -0.02, 0.02);
    }

    private string Train(params string[] options)
    {
        Cli.Json(["train", file, "--targets", "vx,vy", "--epochs", "1", "-o", folder["m.betz"], .. options]);
        return folder["m.betz"];
    }
}
