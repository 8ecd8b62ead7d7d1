using Betz.Encoders;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.State;
using Betz.Training;
using CsCheck;

namespace Betz.Tests.Encoders;

public class EncoderTests
{
    public static TheoryData<string> Names => ["population:6", "rate", "delta"];

    [Fact]
    public void RateSpikesAddUpToTheSignal() => Gen.Float[-3, 3].Array[1, 100].Sample(values =>
    {
        var encoder = Unfitted("rate:4");
        var spikes = values.Sum(value => encoder.Encode([value])[0]);
        Assert.InRange(values.Sum(value => 4 * (value + 3) / 6) - spikes, -0.001, 1.001);
    }, seed: "0000000000a1", iter: 50);

    [Fact]
    public void DeltaSpikesRebuildTheSignalToOneStep() => Gen.Float[-3, 3].Array[1, 100].Sample(values =>
    {
        var (encoder, rebuilt) = (Unfitted("delta:12"), values[0]);
        foreach (var value in values)
        {
            var spikes = encoder.Encode([value]);
            rebuilt += 0.5f * (spikes[0] - spikes[1]);
            Assert.InRange(rebuilt - value, -0.501, 0.501);
        }
    }, seed: "0000000000a1", iter: 50);

    [Theory]
    [InlineData(0, new float[] { 0, 1, 2, 4, 2, 1, 0 })]
    [InlineData(1e30, new float[] { 0, 0, 0, 0, 1, 2, 4 })]
    public void APopulationPeaksAtTheValue(float value, float[] expected) =>
        Assert.Equal(expected, Unfitted("population:7").Encode([value]).ToArray());

    [Fact]
    public void APopulationLetsALinearDecoderFollowACurveOnAnyScale()
    {
        var rng = new Rng(1);
        float[] pascals = [.. Enumerable.Range(0, 1000).Select(_ => rng.Uniform(99_000, 101_000))];
        var recording = new Recording(pascals, 1, Array.ConvertAll(pascals, p => MathF.Cos((p - 100_000) / 200)), 1, 1);
        double TestR2(string encoder) => Trainer.Train(
            Model.Create("wiener", 1, 1, 1, new Dictionary<string, string> { ["encode"] = encoder }), [recording]).Test.R2;
        Assert.True(TestR2("none") < 0.1);
        Assert.True(TestR2("population") > 0.95);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void OnlyTheTrainingPartIsFittedAndASavedModelContinuesIdentically(string name)
    {
        using var folder = new ScratchFolder();
        var recording = Simulated.Recording(400);
        var changed = recording.Changed(input: (bin, _, value) => bin >= recording.Split.Train.End ? 50 * value : value);
        Model[] models = [.. new[] { recording, changed }.Select(data =>
        {
            var model = Simulated.Model($"cascade preset=small encode={name}");
            Calibration.FitScaling(model, [data]);
            model.Reset();
            model.Steps(recording, 0, 101);
            return model;
        })];
        models[1].Save(folder["encoded.betz"]);
        Assert.Equal(models[0].Steps(recording, 101, 200), Model.Load(folder["encoded.betz"]).Steps(recording, 101, 200));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AMissingValueTeachesNothingAndLeavesNoMark(string name)
    {
        var (model, output) = (Simulated.Model($"cascade preset=small encode={name}", channels: 2), new float[2]);
        model.Predict([float.NaN, float.MaxValue], output);
        Assert.False(model.Learn([0, 0]));
        model.Predict([1, float.MinValue], output);
        Assert.True(model.Learn([0, 0]) && model.IsSound);
    }

    [Fact]
    public void AModelWithoutAnEncoderSavesNothingOfOneAndCannotGainOne()
    {
        var model = Simulated.Model("wiener");
        Assert.DoesNotContain(
            "encode", System.Text.Encoding.Latin1.GetString(Checkpoint.Serialise(model)), StringComparison.Ordinal);
        Assert.Throws<InvalidInputException>(() => model.Reconfigured(new Dictionary<string, string> { ["encode"] = "rate" }));
    }

    [Fact]
    public void EventsFallIntoTheirBins()
    {
        Assert.Equal([[1, 1], [0, 0], [0, 0], [0, 2]], EventEncoder.Bin([(0, 0), (0.09, 1), (0.3, 1), (0.35, 1)], 2, 0.1));
        Assert.Throws<InvalidInputException>(() => EventEncoder.Bin([(1, 0), (0.5, 0)], 1, 0.1).Count());
        Assert.Throws<InvalidInputException>(() => EventEncoder.Bin([(1, 1)], 1, 0.1).Count());
    }

    private static SignalEncoder Unfitted(string name) => EncoderChoice.Parse(name)!.Create(new DecoderState(), 1);
}
