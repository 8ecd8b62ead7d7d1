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

        static double Score(double binSeconds) =>
            TestR2(Small, new SimulatedPopulation(Simulated.Channels, binSeconds, seed: 1).Record((int)(200 / binSeconds)), epochs: 1);
    }

    [Fact]
    public void A_jump_in_the_errors_shortens_the_average()
    {
        Assert.True(AfterRemapping(Small) > AfterRemapping($"{Small} surprise=0") + 0.15);

        static double AfterRemapping(string decoder)
        {
            var (population, model) = (new SimulatedPopulation(Simulated.Channels, Simulated.BinSeconds, seed: 4), Simulated.Model(decoder));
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

    private static double TestR2(string decoder, Recording recording, int epochs = 6)
    {
        var model = Model.Create(
            decoder.Split(' ')[0], recording.Channels, 2, recording.BinSeconds, Simulated.Model(decoder).Settings);
        return Trainer.Train(model, [recording], new TrainingOptions { Epochs = epochs }).Test.R2;
    }
}
