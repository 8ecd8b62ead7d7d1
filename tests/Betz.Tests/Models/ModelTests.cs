using Betz.Evaluation;
using Betz.Models;

namespace Betz.Tests.Models;

public class ModelTests
{
    private const string Small = "hebbian hidden=16,8";

    [Theory]
    [InlineData(float.NaN, 1)]
    [InlineData(1, float.PositiveInfinity)]
    public void A_bin_with_a_value_that_is_not_finite_teaches_nothing(float input, float target)
    {
        var model = Simulated.Model(Small, channels: 2);
        model.Predict([input, 2], new float[2]);
        var before = Checkpoint.Serialise(model);
        Assert.False(model.Learn([target, 0]));
        Assert.Equal(before, Checkpoint.Serialise(model));
    }

    [Fact]
    public void Each_prediction_is_learned_from_at_most_once()
    {
        var model = Simulated.Model(Small, channels: 2);
        Assert.False(model.Learn([1, 0]));
        model.Predict([1, 2], new float[2]);
        Assert.True(model.Learn([1, 0]));
        Assert.False(model.Learn([1, 0]));
    }

    [Fact]
    public void A_million_steps_take_no_more_memory_and_leave_a_working_decoder()
    {
        var (model, data) = (Simulated.Model(Small), Simulated.Recording());
        model.Steps(data, 0, 100);
        var run = StepBenchmark.Run(model, data, 1_000_000, TimeSpan.Zero);

        // A hundredth of a byte a step allows for the runtime's own recompiling, and for no object per window.
        Assert.InRange(run.AllocatedBytesPerStep, 0, 0.01);
        Assert.True(run.After.IsSound);
        Assert.InRange(new Playback(data, data.Split.Test).Run(run.After).R2, 0.3, 1);
    }

    [Fact]
    public void Spans_of_the_wrong_length_are_refused()
    {
        var model = Simulated.Model(Small, channels: 2);
        Assert.Throws<InvalidInputException>(() => model.Predict(new float[3], new float[2]));
        Assert.Throws<InvalidInputException>(() => model.Predict(new float[2], new float[1]));
        Assert.Throws<InvalidInputException>(() => model.Learn(new float[3]));
    }

    [Fact]
    public void A_rate_can_change_after_training_but_a_size_cannot()
    {
        var (model, data) = (Simulated.Model(Small), Simulated.Recording(100));
        model.Steps(data, 0, 50);
        var slower = model.Reconfigured(new Dictionary<string, string> { ["fast_rate"] = "1e-6" });
        Assert.Equal(("1E-06", "16,8"), (slower.Settings["fast_rate"], slower.Settings["hidden"]));
        Assert.Equal(model.Steps(data, 50, 60, learn: false), slower.Steps(data, 50, 60, learn: false));
        Assert.Throws<InvalidInputException>(() => model.Reconfigured(new Dictionary<string, string> { ["hidden"] = "17,8" }));
    }
}
