namespace Betz.Cli.Tests.Commands;

public class RecurrentModeTests
{
    [Theory]
    [InlineData("reward", "reward")]
    [InlineData("self-supervised", "inputs")]
    public void A_mode_of_rsnn_trains_is_saved_and_goes_on_learning(string mode, string adapt)
    {
        using var folder = new ScratchFolder();
        var (data, model, adapted) = (Simulated.Recording(3000).WriteCsv(folder["day.csv"]), folder["m.betz"], folder["a.betz"]);
        var trained = Cli.Json(
            "train", data, "--inputs", "ch*", "--targets", "vx,vy", "--decoder", "rsnn", "--set", $"mode={mode}",
            "--epochs", "3", "-o", model);
        var r2 = (double)trained["test"]!["r2"]!;
        Assert.InRange(r2, 0.3, 1);
        Assert.Equal(r2, (double)Cli.Json("eval", model, data, "--part", "test")["score"]!["r2"]!);

        Assert.InRange((double)Cli.Json("eval", model, data, "--adapt", adapt, "-o", adapted)["score"]!["r2"]!, 0.2, 1);
        Assert.NotEqual(Weights(model), Weights(adapted));

        // The scaling moves too, so it is the weights that show learning.
        static float[] Weights(string path) =>
        [
            .. Models.Model.Load(path).Decoder.State.Saved.Where(buffer => buffer.Role == State.StateRole.Weights)
                .SelectMany(buffer => Enumerable.Range(0, buffer.ByteLength / sizeof(float)).Select(buffer.FloatAt)),
        ];
    }
}
