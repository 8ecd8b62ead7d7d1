using Betz.Decoders;
using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Recordings;
using Betz.State;
using Betz.Training;

namespace Betz.Tests.Health;

public class HealthMonitorTests
{
    private const string Hebbian = "hebbian hidden=64,32", Cascade = "cascade preset=small";
    private static readonly Recording Healthy = Simulated.Recording(4000);

    [Theory]
    [InlineData(Hebbian)]
    [InlineData(Cascade)]
    [InlineData("force neurons=64")]
    [InlineData("rsnn")]
    [InlineData("eprop hidden=32")]
    public void AHealthyLearnerRaisesNothing(string decoder) =>
        Assert.Empty(Watch(Trained(decoder), Healthy, Adaptation.Targets).Findings());

    [Fact]
    public void AFiringRateReadsTheSameAtEveryBinWidth()
    {
        foreach (var (binSeconds, bins) in new[] { (0.001, 200), (0.05, 4) })
        {
            var decoder = new OneNeuron();
            var gauge = new FiringGauge(decoder, binSeconds);
            for (var bin = 0; bin < bins; bin++)
            {
                decoder.Predict([bin == 0 ? 1 : 0], []);
                gauge.Observe();
            }

            Assert.Equal(0.25, gauge.Read().Quietest.Value, 6);
        }
    }

    [Theory]
    [InlineData("rtnet")]
    [InlineData("rtnet merge=after-lif")]
    public void LayersThatRestBetweenKeypointsAreWatched(string decoder)
    {
        var model = Simulated.Model($"{decoder} precision=single threshold=1000");
        model.Steps(Healthy, 0, 1);
        var (health, prediction) = (new HealthMonitor(model), new float[model.Outputs]);
        for (var bin = 0; bin < health.WindowBins; bin++)
        {
            model.Predict(new float[model.Channels], prediction);
            health.Observe(prediction);
        }

        Assert.Equal(HealthFaults.RateCollapse, health.Active);
    }

    [Fact]
    public void AHybridsRateIsPerTimeNotPerKeypoint()
    {
        // One layer, and keypoints 16 ms apart. The sparsity also counts the two readout neurons, which never fire.
        var model = Model.Create("rtnet", Healthy.Channels, 2, 0.004, new Dictionary<string, string> { ["hidden"] = "30" });
        var (health, meter, prediction) = (new HealthMonitor(model), new CostMeter(model), new float[2]);
        for (var bin = 0; bin < health.WindowBins; bin++)
        {
            model.Predict(Healthy.Input(bin % Healthy.Bins), prediction);
            health.Observe(prediction);
            meter.Count();
        }

        var perKeypoint = (1 - meter.ToCost().ActivationSparsity) * 32 / 30;
        Assert.InRange(perKeypoint, 0.01, 1);
        Assert.Equal(perKeypoint * 50 / 16, health.Extremes.LowestRate, 1e-6);
    }

    [Fact]
    public void DeadInputsAreACollapse() =>
        AssertFinds(HealthFaults.RateCollapse, Watch(Simulated.Model(Hebbian), Healthy.Changed(input: (_, _, _) => 0)),
            "inputs are alive");

    [Theory]
    [InlineData(Hebbian)]
    [InlineData(Cascade)]
    public void InputsInAnotherUnitSaturate(string decoder) =>
        AssertFinds(
            HealthFaults.Saturation, Watch(Trained(decoder), Healthy.Changed(input: (_, _, count) => 1000 * count)), "scaled");

    [Fact]
    public void AnOverdrivenReservoirIsToldItsOwnSetting() =>
        AssertFinds(HealthFaults.Saturation, Watch(Trained("force neurons=64 input_gain=100"), Healthy), "lower 'input_gain'");

    [Fact]
    public void AChangedMappingIsARisingErrorThatPassesWhenItDoes()
    {
        var health =
            Watch(Trained(Cascade), Healthy.Changed(target: (bin, _, value) => bin is >= 2000 and < 3000 ? -value : value));
        AssertFinds(HealthFaults.RisingError, health, "`Adapt`");
        Assert.Equal((3000, HealthFaults.None), (Assert.Single(health.Findings()).Bin, health.Active));
    }

    [Fact]
    public void AFarTooHighRateIsJitter()
    {
        var model = Trained(Hebbian);
        var key = model.Spec.Options.RateKey!;
        var rate = 100 * double.Parse(model.Settings[key], System.Globalization.CultureInfo.InvariantCulture);
        var hasty = model.Reconfigured(new Dictionary<string, string> { [key] = $"{rate}" });
        AssertFinds(HealthFaults.WeightJitter, Watch(hasty, Healthy, Adaptation.Targets), key);
    }

    private static Model Trained(string decoder)
    {
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [Healthy], new TrainingOptions { Epochs = 1 });
        return model;
    }

    private static HealthMonitor Watch(Model model, Recording recording, Adaptation adaptation = Adaptation.None) =>
        Evaluator.Evaluate(model, recording, new EvaluationOptions { Adaptation = adaptation }).Health;

    private static void AssertFinds(HealthFaults fault, HealthMonitor health, string remedy)
    {
        var finding = health.Findings().FirstOrDefault(found => found.Fault == fault);
        Assert.True(finding is not null, $"No {fault}: {health.Extremes}");
        Assert.Contains(remedy, finding.Remedy, StringComparison.Ordinal);
    }

    private sealed class OneNeuron : IObservableDecoder
    {
        private float spike;

        public DecoderState State { get; } = new();

        public void Predict(ReadOnlySpan<float> input, Span<float> output) => spike = input[0];

        public void Show(IActivityObserver observer) => observer.Spikes([spike]);
    }
}
