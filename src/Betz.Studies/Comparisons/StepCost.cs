using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Studies.Comparisons;

/// <summary>What a trained model takes to run. Only one that learns online has a time for predicting and learning.</summary>
internal sealed record StepCost(Latencies Predict, Latencies? PredictAndLearn, long WeightBytes, long StateBytes)
{
    private const int Steps = 2000;

    public static StepCost Measure(Model model, Recording recording, TimeSpan warmUp) => new(
        StepBenchmark.Run(model, recording, Steps, warmUp, learn: false).Step,
        model.CanLearn || model.CanLearnFromReward ? StepBenchmark.Run(model, recording, Steps, warmUp).Step : null,
        model.WeightBytes,
        model.StateBytes);
}
