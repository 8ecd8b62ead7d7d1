using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Studies.Trials;

/// <summary>Is told of a finished trial by its place in the list, one call at a time. A failed trial has no model.</summary>
internal delegate void TrialListener(int index, TrialResult result, Model? model);

/// <summary>Runs trials side by side. They share only their recordings, so no result depends on the number of jobs.</summary>
internal static class TrialRunner
{
    /// <summary>Returns the results in the order of the trials. One that fails does not stop the others.</summary>
    public static TrialResult[] Run(
        IReadOnlyList<Trial> trials, Func<Trial, Recording> load, int jobs, TrialListener? listener = null)
    {
        var results = new TrialResult[trials.Count];
        SideBySide.Run(trials.Count, jobs, index => Attempt(trials[index], load), (index, outcome) =>
        {
            results[index] = outcome.Result;
            listener?.Invoke(index, outcome.Result, outcome.Model);
        });
        return results;
    }

    private static (TrialResult Result, Model? Model) Attempt(Trial trial, Func<Trial, Recording> load)
    {
        try
        {
            return Train(trial, load(trial));
        }
        catch (Exception error)
        {
            var failure = error is InvalidInputException ? error.Message : $"{error.GetType().Name}: {error.Message}";
            return (new TrialResult(trial) { Failure = failure }, null);
        }
    }

    private static (TrialResult Result, Model Model) Train(Trial trial, Recording recording)
    {
        var model = Model.Create(
            trial.Decoder, recording.Channels, recording.Outputs, recording.BinSeconds, trial.Settings, trial.Seed);

        // One thread however many jobs there are, so that scores and training times mean the same in every run.
        var options = new TrainingOptions { Epochs = trial.Epochs, Patience = trial.Patience, Threads = 1 };
        var training = Trainer.Train(model, [recording], options);
        var result = new TrialResult(trial)
        {
            Warning = training.Warning,
            Validation = TrialScore.Of(training.Validation),
            Test = TrialScore.Of(training.Test),
            Metrics = training.Test.Bins < 2
                ? null
                : Evaluator.Evaluate(model, recording, new() { Part = recording.Split.Test }).Cost,
            ValidationR2ByEpoch = [.. training.Epochs.Select(pass => pass.Validation.R2)],
            BestEpoch = training.BestEpoch,
            TrainSeconds = training.Epochs[^1].Elapsed.TotalSeconds,
        };
        return (result, model);
    }
}
