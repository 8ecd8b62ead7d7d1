using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Training;

public class TrainerTests
{
    private const string Small = "hebbian hidden=32,16";

    [Theory]
    [InlineData(Small)]
    [InlineData("kalman")]
    [InlineData("wiener")]
    public void The_test_part_has_no_say_in_the_model(string decoder)
    {
        var recording = Simulated.Recording(1000);
        var start = recording.Split.Test.Start;
        var other = recording.Changed((bin, _, count) => bin < start ? count : 9, (bin, _, goal) => bin < start ? goal : bin);
        Assert.Equal(Trained(recording.Changed()), Trained(other));

        byte[] Trained(Recording data)
        {
            var model = Simulated.Model(decoder);
            Trainer.Train(model, [data], new TrainingOptions { Epochs = 3 });
            return Checkpoint.Serialise(model);
        }
    }

    [Fact]
    public void It_stops_early_and_keeps_the_best_pass()
    {
        // Learning the training part can only hurt on a validation part whose targets are reversed.
        var recording = Simulated.Recording(1000).Changed(target: (bin, _, goal) => bin < 700 ? goal : -goal);
        var model = Simulated.Model(Small);
        var result = Trainer.Train(model, [recording], new TrainingOptions { Epochs = 50, Patience = 2 });
        Assert.Equal(result.BestEpoch + 2, result.Epochs.Count);
        Assert.Equal(result.Epochs.Max(pass => pass.Validation.R2), result.Validation.R2);
        var validation = Evaluator.Evaluate(model, recording, new() { Part = recording.Split.Validation }).Score;
        Assert.Equal(result.Validation.R2, validation.R2);
    }

    [Fact]
    public void Without_a_validation_part_the_last_pass_is_kept()
    {
        var source = Simulated.Recording(300);
        var bins = Enumerable.Range(0, 300).ToArray();
        var recording = new Recording(
            [.. bins.SelectMany(bin => source.Input(bin).ToArray())], source.Channels,
            [.. bins.SelectMany(bin => source.Target(bin).ToArray())], 2, 0.05)
        {
            Split = Split.ByShares(300, 100, 0, 0),
        };
        var result = Trainer.Train(Simulated.Model(Small), [recording], new TrainingOptions { Epochs = 3, Patience = 1 });
        Assert.Equal((3, 0), (result.BestEpoch, result.Test.Bins));
    }

    [Fact]
    public void Divergence_names_the_setting_and_leaves_a_sound_model()
    {
        var model = Simulated.Model("hebbian hidden=32,16 rms=none fast_rate=1 cap=1000");
        var error = Assert.Throws<InvalidInputException>(() => Trainer.Train(model, [Simulated.Recording(500)]));
        Assert.Contains("Lower 'fast_rate'", error.Message, StringComparison.Ordinal);
        Assert.True(model.IsSound);
    }

    [Theory]
    [InlineData("mlp hidden=8 rate=1", true)]
    [InlineData("mlp hidden=8", false)]
    public void Learning_nothing_is_put_down_to_the_rate_only_if_that_was_raised(string decoder, bool named)
    {
        var blank = Simulated.Recording(500).Changed((_, _, _) => 1);
        var warning = Trainer.Train(Simulated.Model(decoder), [blank], new TrainingOptions { Epochs = 2 }).Warning;
        Assert.Equal(named, warning?.Contains("Lower 'rate' (now 1, by default", StringComparison.Ordinal) ?? false);
    }

    [Fact]
    public void A_wild_target_is_named()
    {
        var recording = Simulated.Recording(500).Changed(target: (bin, axis, goal) => (bin, axis) == (9, 1) ? -1e30f : goal);
        var error = Assert.Throws<InvalidInputException>(() => Trainer.Train(Simulated.Model("kalman"), [recording]));
        Assert.Contains("'output_2' has one value, -1E+30", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(10, 7, 8)]
    [InlineData(90, 63, 76)]
    [InlineData(12777, 8943, 10860)]
    public void The_default_split_rounds_down(int bins, int first, int second) =>
        Assert.Equal(new Split(new(0, first), new(first, second), new(second, bins)), Split.ByShares(bins, 70, 15, 15));
}
