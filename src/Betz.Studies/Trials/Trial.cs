using Betz.Evaluation;
using Betz.Formats;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Studies.Trials;

/// <summary>One training run, as plain data: all that another process needs to repeat it.</summary>
internal sealed record Trial(
    string File, DataSelection Data, string Decoder, IReadOnlyDictionary<string, string> Settings, long Seed)
{
    public int? Epochs { get; init; }

    public int? Patience { get; init; }

    /// <summary>With folds, the test score is their mean. All else is still that of the recording's own split.</summary>
    public int? Folds { get; init; }

    /// <summary>Whether the result holds the trained model.</summary>
    public bool KeepsModel { get; init; }

    /// <summary>Trains and scores. Whatever goes wrong, in reading the recording too, becomes the result's failure.</summary>
    public TrialResult Attempt(Func<Recording> load)
    {
        try
        {
            return Train(load());
        }
        catch (Exception error)
        {
            var failure = error is InvalidInputException ? error.Message : $"{error.GetType().Name}: {error.Message}";
            return new TrialResult(this) { Failure = failure };
        }
    }

    private TrialResult Train(Recording recording)
    {
        var model = Model.Create(Decoder, recording.Channels, recording.Outputs, recording.BinSeconds, Settings, Seed);

        // One thread however many jobs there are, so that scores and training times mean the same in every run.
        var options = new TrainingOptions { Epochs = Epochs, Patience = Patience, Threads = 1 };
        var byFold = Folds is { } count ? Training.Folds.Score(model, [recording], count, options) : null;
        var training = Trainer.Train(model, [recording], options);
        return new TrialResult(this)
        {
            Warning = training.Warning,
            Validation = TrialScore.Of(training.Validation),
            Test = TrialScore.Of(byFold is null ? training.Test : Score.MeanOf(byFold)),
            R2ByFold = [.. byFold?.Select(score => score.R2) ?? []],
            Metrics = training.Test.Bins < 2
                ? null
                : Evaluator.Evaluate(model, recording, new() { Part = recording.Split.Test }).Cost,
            ValidationR2ByEpoch = [.. training.Epochs.Select(pass => pass.Validation.R2)],
            BestEpoch = training.BestEpoch,
            TrainSeconds = training.Epochs[^1].Elapsed.TotalSeconds,
            Checkpoint = KeepsModel ? Checkpoint.Serialise(model) : null,
        };
    }
}
