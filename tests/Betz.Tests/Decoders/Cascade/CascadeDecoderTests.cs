using Betz.Decoders.Cascade.Float.Parts;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Tests.Decoders.Cascade;

public class CascadeDecoderTests
{
    private const string Small = "cascade preset=small";

    [Fact]
    public void It_learns_a_product_that_no_linear_filter_can()
    {
        var source = Simulated.Recording(6000);
        var product = source.Changed(target: (bin, axis, goal) => goal * Math.Sign(source.Target(bin)[1 - axis]));
        Assert.InRange(TestR2("wiener", product), -0.2, 0.1);
        Assert.InRange(TestR2(Small, product), 0.3, 1);
    }

    [Fact]
    public void The_same_defaults_serve_narrow_and_wide_bins()
    {
        Assert.InRange(Score(0.008), Score(0.05) - 0.08, 1);

        static double Score(double binSeconds)
        {
            var population = new SimulatedPopulation(Simulated.Channels, binSeconds, seed: 1);
            return TestR2(Small, population.Record((int)(200 / binSeconds)), epochs: 1);
        }
    }

    [Fact]
    public void A_jump_in_the_errors_shortens_the_average()
    {
        Assert.True(AfterRemapping(Small) > AfterRemapping($"{Small} surprise=0") + 0.15);

        static double AfterRemapping(string decoder)
        {
            var population = new SimulatedPopulation(Simulated.Channels, Simulated.BinSeconds, seed: 4);
            var model = Simulated.Model(decoder);
            Trainer.Train(model, [population.Record(20_000)], new TrainingOptions { Epochs = 2 });
            population.Remap(1);
            model.Steps(population.Record(1200), 0, 1200);
            return Evaluator.Evaluate(model, population.Record(1000)).Score.R2;
        }
    }

    [Fact]
    public void It_learns_when_only_some_bins_have_labels()
    {
        var sparse = Simulated.Recording(6000).Changed(target: (bin, _, goal) => bin % 5 == 0 ? goal : float.NaN);
        Assert.InRange(TestR2(Small, sparse), 0.6, 1);
    }

    [Fact]
    public void Learning_through_a_long_rest_does_not_wear_away_what_it_knows()
    {
        var (day, model) = (Simulated.Recording(3000), Simulated.Model(Small));
        Trainer.Train(model, [day], new TrainingOptions { Epochs = 3 });
        var (before, jitter) = (Evaluator.Evaluate(model, day).Score.R2, new Random(1));
        var rest = Simulated.Recording(12_000)
            .Changed((_, c, _) => day.Input(jitter.Next(day.Bins))[c], (_, _, _) => 0.01f * jitter.NextSingle());
        model.Steps(rest, 0, rest.Bins);
        Assert.InRange(Evaluator.Evaluate(model, day).Score.R2, before - 0.15, 1);
    }

    [Fact]
    public void Neither_small_movements_nor_a_held_target_that_is_missed_count_as_rest()
    {
        var (small, missed) = (new RestDetector(new(), 1, new(0.05)), new RestDetector(new(), 1, new(0.05)));
        for (var bin = 0; bin < 1000; bin++)
        {
            float[] target = [0.01f * MathF.Sin(bin / 10f)];
            Assert.False(small.Observe(target, target));
            Assert.False(missed.Observe([1], [0]));
        }
    }

    [Fact]
    public void A_rate_that_drives_every_neuron_out_of_its_range_is_stopped_and_named()
    {
        var model = Simulated.Model($"{Small} rate=100");
        var error = Assert.Throws<InvalidInputException>(() => Trainer.Train(model, [Simulated.Recording(12_000)]));
        Assert.Contains("Lower 'rate' (now 100)", error.Message, StringComparison.Ordinal);
    }

    private static double TestR2(string decoder, Recording recording, int epochs = 6)
    {
        var model = Model.Create(
            decoder.Split(' ')[0], recording.Channels, 2, recording.BinSeconds, Simulated.Model(decoder).Settings);
        return Trainer.Train(model, [recording], new TrainingOptions { Epochs = epochs }).Test.R2;
    }
}
