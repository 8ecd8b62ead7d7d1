using Betz.Classification;
using Betz.Numerics;
using Betz.Simulation;

namespace Betz.Tests.Classification;

public class EsppTests
{
    [Fact]
    public void LearnedFeaturesBeatRandomOnesAtTheSameActivity()
    {
        var patterns = new SpikePatterns(7);
        var (train, test) = (patterns.Draw(600), patterns.Draw(200));
        double Accuracy(EsppOptions options)
        {
            var classifier = new EsppClassifier(SpikePatterns.Channels, options);
            classifier.Fit(train.Sequences, train.Labels, epochs: options.Rate > 0 ? 16 : 2);
            Assert.InRange(test.Sequences.Average(sequence => classifier.Features(sequence).Average()), 0.05, 0.1);
            return test.Sequences.Zip(test.Labels).Average(pair => classifier.Classify(pair.First) == pair.Second ? 1 : 0);
        }

        Assert.InRange(Accuracy(new EsppOptions { Rate = 0 }), 0.2, 0.65);
        Assert.InRange(Accuracy(new EsppOptions()), 0.8, 1);
    }

    // One neuron that has fired is the whole echo, so the similarity is 1 when it fires again; the mean input is 1.
    [Theory]
    [InlineData(true, 1.5, 1)]
    [InlineData(true, 0.5, 0)]
    [InlineData(false, 0.5, -1)]
    [InlineData(false, 1.5, 0)]
    public void TheHingeMovesWeightsOnlyWhileItsMarginIsMissed(bool same, double margin, int sign)
    {
        var layer = new EsppLayer(2, new EsppOptions { Neurons = 1, SameMargin = margin, OtherMargin = margin }, new Rng(0));
        layer.Weights[0, 0] = 1;
        layer.Run([2, 0]);
        layer.Settle(1);
        layer.Run([2, 0], same ? Pairing.SameClass : Pairing.OtherClass);
        Assert.Equal(sign, Math.Sign(layer.Weights[0, 0] - 1));
    }

    [Fact]
    public void BadInputIsRefused()
    {
        var classifier = new EsppClassifier(2);
        Assert.Throws<InvalidInputException>(() => classifier.Classify([0, 1]));
        Assert.Throws<InvalidInputException>(() => classifier.Features([0, 1, 0]));
        Assert.Throws<InvalidInputException>(() => classifier.Features([0, float.NaN]));
        Assert.Throws<InvalidInputException>(() => classifier.Fit([[0, 1], [1, 0]], [1, 1]));
        Assert.Throws<InvalidInputException>(() => new EsppClassifier(2, new EsppOptions { Activity = 0 }));
    }
}
