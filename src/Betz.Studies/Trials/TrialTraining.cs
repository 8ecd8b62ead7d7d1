using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Studies.Trials;

internal static class TrialTraining
{
    /// <summary>Trains and scores. Whatever goes wrong, in reading the recording too, becomes the result's failure.</summary>
    public static TrialResult Attempt(this Trial trial, Func<Recording> load)
    {
        try
        {
            return Train(trial, load());
        }
        catch (Exception error)
        {
            var failure = error is InvalidInputException ? error.Message : $"{error.GetType().Name}: {error.Message}";
            return new TrialResult(trial) { Failure = failure };
        }
    }

    private static TrialResult Train(Trial trial, Recording recording)
    {
        var model = Model.Create(
            trial.Decoder, recording.Channels, recording.Outputs, recording.BinSeconds, trial.Settings, trial.Seed);

        // One thread however many jobs there are, so that scores and training times mean the same in every run.
        var options = new TrainingOptions { Epochs = trial.Epochs, Patience = trial.Patience, Threads = 1 };
        var training = Trainer.Train(model, [recording], options);
        return new TrialResult(trial)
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
            Checkpoint = trial.KeepsModel ? Checkpoint.Serialise(model) : null,
        };
    }
}
