using Betz.Decoders;
using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Layers;
using Betz.Models;
using Betz.Numerics;
using Betz.Training;

namespace Betz.Tests.Decoders.Backprop;

public class BackpropTrainerTests
{
    // From PyTorch's Adam, AdamW and clip_grad_norm_.
    [Theory]
    [InlineData(false, 0, 0.757783, -1.850248)]
    [InlineData(true, 0, 0.650623, -1.649830)]
    [InlineData(true, 1, 0.675305, -1.703306)]
    public void Adam_matches_PyTorch(bool decoupled, double clip, double first, double second)
    {
        Synapses[] parameters = [new(new Matrix(1, 2), inputs: 1, drive: 0)];
        var (weights, gradients) = (parameters[0].Weights, new Gradients(parameters));
        (weights[0, 0], weights[0, 1]) = (1, -2);
        var adam = new Adam(parameters, new AdamSettings(Rate: 0.1, WeightDecay: 0.5, decoupled, clip));
        foreach (var doubled in new float[][] { [6, -2], [-0.4f, 0.8f], [1, 12] })
        {
            doubled.CopyTo(gradients[parameters[0]].Row(0));
            adam.Update(gradients, scale: 0.5);
        }

        Assert.Equal(first, weights[0, 0], 1e-5);
        Assert.Equal(second, weights[0, 1], 1e-5);
    }

    [Fact]
    public void The_number_of_threads_does_not_change_the_model()
    {
        Assert.Equal(Train(1), Train(3));

        static byte[] Train(int threads)
        {
            var model = Simulated.Model("lstm hidden=16 batch=70");
            Trainer.Train(model, [Simulated.Recording()], new TrainingOptions { Epochs = 2, Threads = threads });
            return Checkpoint.Serialise(model);
        }
    }

    [Fact]
    public void Missing_bins_carry_no_loss()
    {
        Assert.Equal(Fit(0), Fit(1000));

        static byte[] Fit(float standIn)
        {
            var bins = Enumerable.Range(0, 200).ToArray();
            var stretch = new Stretch(
                [.. bins.Select(bin => MathF.Sin(bin))],
                [.. bins.Select(bin => bin % 3 == 0 ? standIn : MathF.Cos(bin))],
                [.. bins.Select(bin => bin % 3 != 0)]);
            var decoder = (IOfflineLearner)Simulated.Model("gru hidden=8", 0, 1, 1).Decoder;
            Assert.Equal([1, 2], decoder.Fit(new TrainingSet([stretch], []), 2));
            return decoder.State.Snapshot();
        }
    }

    [Fact]
    public void Sequences_stay_within_their_stretch_and_reach_every_valid_bin()
    {
        int[] lengths = [1, 4, 12, 40];
        Stretch[] stretches = [.. lengths.Select(n => new Stretch(new float[n], new float[n], [.. Enumerable.Repeat(true, n)]))];
        var (sampler, random) = (new SequenceSampler(stretches, steps: 12, warmupSteps: 5), new Rng(1));
        var reached = Enumerable.Range(0, 500).Select(_ => sampler.Draw(random)).SelectMany(
            drawn => Enumerable.Range(0, 12).Where(drawn.CarriesLoss).Select(t => (drawn.Stretch.Bins, drawn.Start + t)));
        Assert.Equal(lengths.SelectMany(n => Enumerable.Range(0, n).Select(bin => (n, bin))), reached.Distinct().Order());
    }

    [Fact]
    public void A_second_fit_goes_on_from_the_weights()
    {
        var (model, data) = (Simulated.Model("gru hidden=16"), Simulated.Recording());
        var first = Trainer.Train(model, [data], new TrainingOptions { Epochs = 8 });
        var second = Trainer.Train(model, [data], new TrainingOptions { Epochs = 1 });
        Assert.True(second.Validation.R2 > first.Epochs[0].Validation.R2 + 0.2);
    }

    [Theory]
    [InlineData("lstm warmup=3s", "'warmup'")]
    [InlineData("mlp hidden=16384,16 batch=4096", "'batch'")]
    public void Settings_that_cannot_work_are_named(string description, string key) => Assert.Contains(
        key,
        Assert.Throws<InvalidInputException>(() => Trainer.Train(Simulated.Model(description), [Simulated.Recording()])).Message);
}
