using Betz.Decoders;
using Betz.Decoders.LocalLearning;
using Betz.Numerics;
using Betz.State;
using Betz.Training;

namespace Betz.Tests.Decoders.LocalLearning;

public class LocalLearningDecoderTests
{
    private const int Channels = 12;

    [Fact]
    public void A_layer_learns_the_same_whatever_lies_above_it()
    {
        var (alone, below) = (Run(new() { Hidden = [20] }), Run(new() { Hidden = [20, 9] }));
        Assert.Equal(alone.Learner[0].Weights.Values, below.Learner[0].Weights.Values);
        var untrained = Run(new() { Hidden = [20] }, bins: 0);
        Assert.NotEqual(untrained.Learner[0].Weights.Values.ToArray(), alone.Learner[0].Weights.Values.ToArray());
    }

    [Fact]
    public void The_learner_keeps_up_with_bins_that_have_no_label()
    {
        var still = new LocalLearningOptions { Hidden = [20], Rate = 0, ReadoutRate = 0, WeightDecay = 0 };
        Assert.Equal(Run(still).Learner[0].Membranes, Run(still, labelEvery: 5).Learner[0].Membranes);
    }

    [Fact]
    public void Readouts_stay_fixed_unless_they_have_a_rate()
    {
        var start = Run(new(), bins: 0).Learner[0].Readout.Values.ToArray();
        Assert.Equal(start, Run(new() { ReadoutRate = 0 }).Learner[0].Readout.Values.ToArray());
        Assert.NotEqual(start, Run(new() { ReadoutRate = 0.01 }).Learner[0].Readout.Values.ToArray());
    }

    [Fact]
    public void Only_readouts_that_integrate_need_traces_per_synapse()
    {
        Assert.Equal(["rule0.h", "rule0.g", "rule1.h", "rule1.g"], Traces(LocalLearningPresets.OfClsnn["paper"]));
        Assert.Empty(Traces(LocalLearningPresets.OfDecolle["paper"]));

        static IEnumerable<string> Traces(LocalLearningOptions options) =>
            Run(options, bins: 0).State.Saved.Select(buffer => buffer.Name).Where(name => name[^2..] is ".h" or ".g");
    }

    [Fact]
    public void The_leaky_readout_beats_the_plain_one_in_the_papers_network()
    {
        Assert.InRange(Score("clsnn") - Score("decolle"), 0.03, 1);

        static double Score(string name)
        {
            var model = Simulated.Model($"{name} preset=paper");
            return Trainer.Train(model, [Simulated.Recording(3000)], new TrainingOptions { Epochs = 4 }).Test.R2;
        }
    }

    private static LocalLearningDecoder Run(LocalLearningOptions options, int bins = 101, int labelEvery = 1)
    {
        var decoder = new LocalLearningDecoder(options, new DecoderContext(Channels, 2, 0.01, 1, new DecoderState()));
        var rng = new Rng(2);
        for (var t = 0; t < bins; t++)
        {
            float[] input = [.. Enumerable.Range(0, Channels).Select(_ => (float)rng.Normal())];
            decoder.Predict(input, new float[2]);
            if (t % labelEvery == 0)
            {
                decoder.Learn(input.AsSpan(0, 2));
            }
        }

        return decoder;
    }
}
