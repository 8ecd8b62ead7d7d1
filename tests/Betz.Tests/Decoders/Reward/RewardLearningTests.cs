using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Decoders.Reward;

public class RewardLearningTests
{
    private static readonly Recording Data = Simulated.Recording(1000);

    public static TheoryData<string> Learners => ["banditron", "dsnn-banditron", "dsnn-agrel"];

    [Theory]
    [MemberData(nameof(Learners))]
    public void Two_label_streams_with_the_same_rewards_give_identical_models(string decoder)
    {
        // Unfitted classes change at −1, 0 and 1, so this moves every label within its class.
        var usual = Data.Changed(target: (bin, axis, _) => 2 * MathF.Sin((0.1f * bin) + axis));
        var other = usual.Changed(target: (_, _, goal) => MathF.Floor(goal) + 0.5f);
        Assert.Equal(After(usual), After(other));
        Assert.NotEqual(After(usual), After(usual.Changed(target: (_, _, goal) => -goal)));

        byte[] After(Recording recording) => Checkpoint.Serialise(
            Evaluator.Evaluate(Simulated.Model(decoder), recording, new() { Adaptation = Adaptation.Reward }).Adapted);
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void It_explores_only_when_told_to(string decoder)
    {
        var greedy = Simulated.Model($"{decoder} exploration=0").Steps(Data, 0, 200, learn: false);
        var model = Simulated.Model($"{decoder} exploration=1");
        Assert.Equal(greedy, model.Steps(Data, 0, 200, learn: false));
        model.Reset();
        model.Explores = true;
        Assert.NotEqual(greedy, model.Steps(Data, 0, 200, learn: false));
        Assert.Equal(
            Evaluator.Evaluate(Simulated.Model($"{decoder} exploration=0"), Data).Score.R2,
            Evaluator.Evaluate(model, Data).Score.R2);
    }

    // Fixed hidden layers do not survive a swap of every channel, so dsnn-banditron gets mirrored targets instead.
    [Theory]
    [InlineData("banditron", 8, 1)]
    [InlineData("dsnn-agrel", 8, 1)]
    [InlineData("dsnn-banditron", 0, -1)]
    public void Reward_restores_a_mapping_that_has_changed(string decoder, int shift, int sign)
    {
        var whole = Simulated.Recording(9000);
        var model = Simulated.Model($"{decoder} exploration=0.4 reward_rate=0.5");
        Trainer.Train(model, [Data], new TrainingOptions { Epochs = 6 });
        var swapped = whole.Changed((bin, c, _) => whole.Input(bin)[(c + shift) % whole.Channels], (_, _, goal) => sign * goal);
        var result = Evaluator.Evaluate(model, swapped, new() { Adaptation = Adaptation.Reward, Part = new BinRange(0, 8000) });
        var heldOut = new EvaluationOptions { Part = new BinRange(8000, 9000) };
        Assert.InRange(Evaluator.Evaluate(model, swapped, heldOut).Score.R2, -5, 0);
        Assert.InRange(Evaluator.Evaluate(result.Adapted, swapped, heldOut).Score.R2, 0.2, 1);
        Assert.InRange(result.Control!.R2, -2, 0.1);
    }

    [Fact]
    public void A_missing_reward_teaches_its_axis_nothing()
    {
        var model = Simulated.Model("banditron");
        var before = model.Clone();
        var rewards = new float[2];
        for (var bin = 0; bin < 300; bin++)
        {
            model.Predict(Data.Input(bin), new float[2]);
            model.Judge([float.NaN, 0], rewards);
            Assert.False(model.Reward([rewards[0], float.NaN]));
            Assert.True(model.Reward([rewards[0], 0]));
            Assert.False(model.Reward([0, 0]));
        }

        model.Reset();
        var changed = model.Steps(Data, 0, 300, learn: false).Zip(before.Steps(Data, 0, 300, learn: false), (a, b) => a != b);
        Assert.Equal([1], changed.Index().Where(output => output.Item).Select(output => output.Index % 2).Distinct());
    }

    [Fact]
    public void The_wrong_kind_of_teaching_is_refused()
    {
        Assert.Contains("Give 1 for right", Refusal(() => Simulated.Model("banditron").Reward([0.5f, 1])));
        Assert.Contains("`Adapt: reward`", Refusal(() => Simulated.Model("banditron").Learn([0, 1])));
        Assert.Contains("cannot learn from reward", Refusal(() => Simulated.Model("dsnn").Reward([0, 1])));

        static string Refusal(Func<object> act) => Assert.Throws<InvalidInputException>(act).Message;
    }
}
