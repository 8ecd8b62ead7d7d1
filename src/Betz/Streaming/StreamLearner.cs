using System.Runtime.CompilerServices;
using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Numerics;
using Betz.Running;

namespace Betz.Streaming;

/// <summary>
/// Runs a model over any stream, in constant memory: predict, score, then learn. A model that was never trained takes its
/// scaling from the stream so far. An instance belongs to one thread at a time.
/// </summary>
public sealed class StreamLearner
{
    private readonly Runner runner;
    private readonly RunningCalibration? calibration;
    private readonly ScoreKeeper keeper;

    /// <summary>Takes charge of a model: it is the one that learns, and its switches are set to suit the adaptation.</summary>
    /// <exception cref="InvalidInputException">The decoder cannot learn in this way.</exception>
    public StreamLearner(Model model, Adaptation adaptation = Adaptation.Targets)
    {
        calibration = model.TargetScaler.IsFitted || !adaptation.NeedsTargets() ? null : new RunningCalibration(model);
        var policy = calibration is null ? RunPolicy.Adapting(adaptation) : RunPolicy.Training(adaptation);
        runner = new Runner(model, policy with { Watches = true, Guard = Guard.Learning });
        keeper = new ScoreKeeper(model.Outputs, model.LatencyBins * model.BinSeconds);
    }

    /// <summary>What is done about faults. A model that was never trained is not guarded.</summary>
    public Guard Guard { get => runner.Guard; set => runner.Guard = value; }

    /// <inheritdoc cref="Runner.Alarms"/>
    public IReadOnlyList<string> Alarms => runner.Alarms;

    /// <summary>The score of every labelled bin so far, each predicted before it was learned from.</summary>
    public Score Score => keeper.ToScore();

    /// <summary>The monitor that has seen every bin so far.</summary>
    public HealthMonitor Health => runner.Health!;

    /// <summary>Predicts one bin and then learns from its target, if it has one, without allocating.</summary>
    /// <exception cref="InvalidInputException">A length does not fit the model, which is then left as it was.</exception>
    public void Step(StreamSample sample, Span<float> prediction)
    {
        var model = runner.Model;
        var input = sample.Input.Span;
        var target = sample.Target.Span;
        if (input.Length != model.Channels || prediction.Length != model.Outputs
            || (!target.IsEmpty && target.Length != model.Outputs))
        {
            throw new InvalidInputException(
                $"The model has {model.Channels} inputs and {model.Outputs} outputs, but was given {input.Length} inputs, " +
                $"{target.Length} targets and room for {prediction.Length} predictions. Create it with the stream's sizes.");
        }

        target = Finite.All(input) ? target : default;
        calibration?.BeforePrediction(input);
        var isNew = runner.Push(input, prediction);
        calibration?.AfterPrediction(target);
        if (!target.IsEmpty)
        {
            runner.Teach(target);
        }

        runner.Settle();
        if (isNew && !runner.Latest.Target.IsEmpty)
        {
            keeper.Add(runner.Latest.Target, runner.Latest.Prediction);
        }
    }

    /// <summary>
    /// Steps through samples as the result is enumerated. Each prediction is a new array, for the caller to keep.
    /// </summary>
    public IEnumerable<(StreamSample Sample, float[] Prediction)> Run(IEnumerable<StreamSample> samples)
    {
        // Not Select, with which Skip or Last would pass over samples without learning from them.
        foreach (var sample in samples)
        {
            yield return Answer(sample);
        }
    }

    /// <inheritdoc cref="Run"/>
    public async IAsyncEnumerable<(StreamSample Sample, float[] Prediction)> RunAsync(
        IAsyncEnumerable<StreamSample> samples, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var sample in samples.WithCancellation(cancellation).ConfigureAwait(false))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return Answer(sample);
        }
    }

    private (StreamSample, float[]) Answer(StreamSample sample)
    {
        var prediction = new float[runner.Model.Outputs];
        Step(sample, prediction);
        return (sample, prediction);
    }
}
