using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Models;

public sealed class TargetScalerTests
{
    [Fact]
    public void A_target_that_never_changes_is_decoded_with_less_noise_than_a_small_one_moves()
    {
        const float Small = 0.001f;
        var data = Simulated.Recording(600);
        float[] inputs = [.. Enumerable.Range(0, data.Bins).SelectMany(bin => data.Input(bin).ToArray())];
        float[] targets = [.. Enumerable.Range(0, data.Bins).SelectMany(bin => new[] { Small * data.Target(bin)[0], 5 })];
        var model = Simulated.Model("cascade");
        Trainer.Train(model, [new Recording(inputs, data.Channels, targets, 2, data.BinSeconds)], new() { Epochs = 1 });

        var (moving, still, output) = (0.0, 0.0, new float[2]);
        for (var bin = 0; bin < data.Bins; bin++)
        {
            model.Predict(data.Input(bin), output);
            (moving, still) = (moving + Math.Abs(output[0]), still + Math.Abs(output[1] - 5));
        }

        Assert.InRange(still, 0, moving / 2);
    }
}
