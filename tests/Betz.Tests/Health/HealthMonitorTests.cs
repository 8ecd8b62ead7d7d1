using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Recordings;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Tests.Health;

public class HealthMonitorTests
{
    private const string Hebbian = "hebbian hidden=64,32", Cascade = "cascade preset=small";
    private static readonly Recording Healthy = Simulated.Recording(4000);

    [Theory]
    [InlineData(Hebbian)]
    [InlineData(Cascade)]
    public void AHealthyLearnerRaisesNothing(string decoder) =>
        Assert.Empty(Watch(Trained(decoder), Healthy, Adaptation.Targets).Findings());

    [Fact]
    public void NarrowBinsAreNoCollapse()
    {
        var recording = new SimulatedPopulation(Simulated.Channels, 0.002, 1).Record(13_000);
        var model = Model.Create("clsnn", Simulated.Channels, 2, 0.002);
        Calibration.FitScaling(model, [recording]);
        var health = Watch(model, recording);
        Assert.Equal(HealthFaults.None, health.Active);
        Assert.True(health.Extremes.LowestRate > 0.01);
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
    public void AChangedMappingIsARisingErrorThatPassesWhenItDoes()
    {
        var health =
            Watch(Trained(Cascade), Healthy.Changed(target: (bin, _, value) => bin is >= 2000 and < 3000 ? -value : value));
        AssertFinds(HealthFaults.RisingError, health, "--adapt");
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
}
