using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Training;
using CsCheck;
using MathNet.Numerics;

namespace Betz.Tests.Evaluation;

public class EvaluatorTests
{
    [Fact]
    public void Scores_equal_those_of_Math_NET_even_far_from_zero() => Gen.Int.Sample(
        seed =>
        {
            var rng = new Rng(seed);
            var targets = Enumerable.Range(0, 50).Select(_ => (double)rng.Uniform(1e4, 1e4 + 9)).ToArray();
            var predictions = targets.Select(target => (double)(float)(target + rng.Normal())).ToArray();
            var keeper = new ScoreKeeper(1);
            for (var i = 0; i < targets.Length; i++)
            {
                keeper.Add([(float)targets[i]], [(float)predictions[i]]);
            }

            Assert.Equal(MathNet.Numerics.Statistics.Correlation.Pearson(targets, predictions), keeper.ToScore().R, 9);
            Assert.Equal(GoodnessOfFit.CoefficientOfDetermination(predictions, targets), keeper.ToScore().R2, 9);
        },
        seed: "0000000000001");

    [Fact]
    public void An_axis_that_never_moves_is_left_out_of_the_mean()
    {
        var keeper = new ScoreKeeper(2);
        keeper.Add([1, 5], [1, 0]);
        keeper.Add([3, 5], [2, 1]);
        Assert.Equal([0.5, double.NaN], keeper.ToScore().R2ByAxis);
        Assert.Equal((1, 0.5), (keeper.ToScore().R, keeper.ToScore().R2));
    }

    [Fact]
    public void Skipped_and_missing_bins_are_not_scored_and_the_model_is_untouched()
    {
        var model = Simulated.Model("hebbian hidden=16,8");
        var before = Checkpoint.Serialise(model);
        var recording = Simulated.Recording(300).Changed(
            (bin, c, count) => bin == 200 && c == 3 ? float.NaN : count, (bin, _, goal) => bin > 289 ? float.NaN : goal);
        var options = new EvaluationOptions { Skip = TimeSpan.FromSeconds(5), Adaptation = Adaptation.Targets };
        Assert.Equal(300 - 100 - 1 - 10, Evaluator.Evaluate(model, recording, options).Score.Bins);
        Assert.Equal(before, Checkpoint.Serialise(model));
    }

    [Fact]
    public void The_control_exposes_a_learner_that_echoes_its_teacher()
    {
        var untuned = Simulated.Recording(seed: 2);
        var slow = untuned.Changed(target: (bin, axis, _) => MathF.Sin((bin / 60f) + axis));
        var hasty = Simulated.Model("hebbian hidden=48,24 fast_rate=2e-3");
        var result = Evaluator.Evaluate(hasty, slow, new() { Adaptation = Adaptation.Targets });
        Assert.InRange(result.Score.R2, 0.5, 1);
        Assert.True(result.ControlIsClose);
    }

    [Fact]
    public void Operations_are_counted_from_what_fired()
    {
        // Two of three binary inputs fire into 5 neurons that never reach their threshold.
        var model = Simulated.Model("hebbian hidden=5,4 threshold=1000", channels: 3);
        var recording = new Recording([1, 0, 1, 1, 0, 1], 3, [0, 1, 2, 3], 2, Simulated.BinSeconds);
        var cost = Evaluator.Evaluate(model, recording).Cost;
        Assert.Equal((15 + 25 + 20 + 8, 0, 10, 1), (cost.DenseOps, cost.Macs, cost.Acs, cost.ActivationSparsity));

        var counts = Evaluator.Evaluate(model, recording.Changed((_, _, count) => 2 * count)).Cost;
        Assert.Equal((10, 0), (counts.Macs, counts.Acs));
    }

    [Fact]
    public void Scoring_the_test_part_again_gives_the_score_that_training_reported()
    {
        var (model, recording) = (Simulated.Model("hebbian hidden=32,16"), Simulated.Recording());
        var trained = Trainer.Train(model, [recording], new TrainingOptions { Epochs = 2 });
        Assert.Equal(trained.Test.R2, Evaluator.Evaluate(model, recording, new() { Part = recording.Split.Test }).Score.R2);
    }
}
