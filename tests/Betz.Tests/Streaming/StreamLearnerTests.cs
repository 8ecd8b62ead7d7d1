using Betz.Evaluation;
using Betz.Models;
using Betz.Streaming;
using Betz.Training;

namespace Betz.Tests.Streaming;

public class StreamLearnerTests
{
    [Fact]
    public async Task ATrainedModelScoresAsTheEvaluatorDoes()
    {
        var (model, recording) = (Simulated.Model("cascade preset=small"), Simulated.Recording(600));
        Trainer.Train(model, [recording], new TrainingOptions { Epochs = 1 });
        var expected = Evaluator.Evaluate(model, recording, new EvaluationOptions { Adaptation = Adaptation.Targets }).Score;
        var samples = Enumerable.Range(0, 600).Select(bin =>
            new StreamSample(recording.Input(bin).ToArray(), recording.Target(bin).ToArray()));
        var (plain, awaited) = (new StreamLearner(model.Clone()), new StreamLearner(model.Clone()));
        Assert.Equal(
            plain.Run(samples).Last().Prediction, (await awaited.RunAsync(samples.ToAsyncEnumerable()).LastAsync()).Prediction);
        Assert.Equal(expected.R2, plain.Score.R2);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("population:6")]
    public void NoPredictionDependsOnItsOwnTargetOrOnWhatFollows(string encoder)
    {
        var samples = SimulatedStreams.SupplyChain().Take(60).ToArray();
        StreamSample[] changed = [.. samples[..50], new(samples[50].Input, new[] { 1e6f }), .. samples[..9]];
        float[] Predictions(StreamSample[] stream) =>
            [.. new StreamLearner(Depot(encoder)).Run(stream).Select(step => step.Prediction[0])];
        Assert.Equal(Predictions(samples)[..51], Predictions(changed)[..51]);
        Assert.NotEqual(Predictions(samples)[51], Predictions(changed)[51]);
    }

    [Fact]
    public void AnUntrainedModelFindsTheScaleAndSkipsUnlabelledBins()
    {
        var learner = new StreamLearner(Depot("none"));
        var samples = SimulatedStreams.SupplyChain().Take(4000).Select((sample, bin) =>
            new StreamSample(sample.Input.ToArray().Select(count => 1e5f + (1e3f * count)).ToArray(),
                bin % 10 == 0 ? default : sample.Target));
        Assert.Equal(4000, learner.Run(samples).Count());
        Assert.Equal(3600, learner.Score.Bins);
        Assert.InRange(learner.Score.R2, 0.4, 1);
        Assert.Throws<InvalidInputException>(() => learner.Step(new StreamSample(new float[3]), new float[1]));
    }

    [Theory]
    [InlineData("none")]
    [InlineData("population:4")]
    [InlineData("rate")]
    [InlineData("delta")]
    public void AStepWithItsEncoderAndMonitorAllocatesNothing(string encoder)
    {
        var (learner, prediction) = (new StreamLearner(Depot(encoder)), new float[1]);
        var samples = SimulatedStreams.SupplyChain().Take(1100).ToArray();
        long Pass()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var sample in samples)
            {
                learner.Step(sample, prediction);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, new[] { Pass(), Pass(), Pass() }.Min());
    }

    private static Model Depot(string encoder) =>
        Simulated.Model($"cascade preset=small encode={encoder}", channels: 32, outputs: 1);
}
