using Betz.Decoders.Recurrent;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Tests.Decoders.Recurrent;

public class RecurrentDecoderTests
{
    private static readonly Recording Data = Simulated.Recording(4000);

    [Theory]
    [InlineData("rsnn")]
    [InlineData("eprop")]
    public void The_same_defaults_serve_narrow_and_wide_bins(string decoder)
    {
        Assert.InRange(Score(0.008), Score(0.05) - 0.1, 1);

        double Score(double binSeconds)
        {
            var recording = new SimulatedPopulation(Simulated.Channels, binSeconds, seed: 1).Record((int)(200 / binSeconds));
            return Train(Model.Create(decoder, Simulated.Channels, 2, binSeconds), recording, epochs: 1);
        }
    }

    [Theory]
    [InlineData("rsnn")]
    [InlineData("eprop")]
    [InlineData("eprop feedback=random")]
    public void Teaching_the_spiking_layer_beats_teaching_the_readout_alone(string decoder)
    {
        var product = Data.Changed(target: (bin, axis, goal) => goal * Math.Sign(Data.Target(bin)[1 - axis]));
        var frozen = Train(Simulated.Model($"{decoder} input_rate=0 recurrent_rate=0"), product, epochs: 8);
        Assert.InRange(Train(Simulated.Model(decoder), product, epochs: 8), frozen + 0.1, 1);
    }

    [Fact]
    public void It_learns_from_reward_alone()
    {
        var model = Simulated.Model("rsnn mode=reward");
        Assert.False(model.CanLearn);
        Assert.InRange(Train(model, Data, epochs: 6), 0.5, 1);
    }

    [Fact]
    public void A_model_trained_on_targets_can_go_on_from_reward()
    {
        var model = Simulated.Model("rsnn");
        Train(model, Data, epochs: 1);
        var rewarded = model.Reconfigured(new Dictionary<string, string> { ["mode"] = "reward" });
        Assert.True(rewarded.CanLearnFromReward);
        Assert.Equal(model.Steps(Data, 0, 50, learn: false), rewarded.Steps(Data, 0, 50, learn: false));
    }

    [Fact]
    public void A_self_supervised_layer_learns_the_same_whatever_the_targets()
    {
        const string decoder = "rsnn mode=self-supervised";
        var (usual, misled) = (Simulated.Model(decoder), Simulated.Model(decoder));
        usual.Steps(Data, 0, 500);
        misled.Steps(Data.Changed(target: (_, _, goal) => -goal), 0, 500);
        Assert.Equal(Layer(usual).Incoming.Values, Layer(misled).Incoming.Values);
        Assert.NotEqual(Layer(Simulated.Model(decoder)).Incoming.Values.ToArray(), Layer(usual).Incoming.Values.ToArray());
    }

    [Theory]
    [InlineData(Adaptation.None, false)]
    [InlineData(Adaptation.Inputs, true)]
    public void A_self_supervised_layer_learns_without_labels_when_it_may_follow_the_inputs(Adaptation adaptation, bool changes)
    {
        var model = Simulated.Model("rsnn mode=self-supervised");
        var after = Evaluator.Evaluate(model, Data, new() { Adaptation = adaptation, Part = new(0, 200) }).Adapted;
        Assert.Equal(changes, !Layer(model).Recurrent.Values.SequenceEqual(Layer(after).Recurrent.Values));
    }

    [Theory]
    [InlineData("rsnn recurrent_rate=0", false)]
    [InlineData("eprop recurrent_rate=0", false)]
    [InlineData("rsnn", true)]
    [InlineData("eprop", true)]
    public void A_recurrent_rate_of_zero_freezes_those_weights(string decoder, bool changes)
    {
        var model = Simulated.Model(decoder);
        model.Steps(Data, 0, 200);
        Assert.Equal(changes, !Layer(model).Recurrent.Values.SequenceEqual(Layer(Simulated.Model(decoder)).Recurrent.Values));
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.4)]
    public void Regularisation_draws_the_firing_to_its_target(double target)
    {
        var model = Simulated.Model(FormattableString.Invariant($"eprop hidden=32 regularisation=0.3 target_activity={target}"));
        Train(model, Data, epochs: 4);
        Assert.Equal(target, 1 - Evaluator.Evaluate(model, Data).Cost.ActivationSparsity, 0.05);
    }

    [Fact]
    public void A_fan_out_that_fills_no_whole_group_is_refused() => Assert.Contains(
        "such as 32",
        Assert.Throws<InvalidInputException>(() => Simulated.Model("rsnn fan_out=20")).Message,
        StringComparison.Ordinal);

    private static RecurrentLayer Layer(Model model) => ((RecurrentDecoder)model.Decoder).Network.Layer;

    private static double Train(Model model, Recording recording, int epochs) =>
        Trainer.Train(model, [recording], new TrainingOptions { Epochs = epochs }).Test.R2;
}
