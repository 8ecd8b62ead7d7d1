using Betz.Evaluation;

namespace Betz.Training;

/// <summary>Where training stood after one pass.</summary>
public sealed class EpochReport
{
    internal EpochReport(int epoch, Score validation, TimeSpan elapsed) =>
        (Epoch, Validation, Elapsed) = (epoch, validation, elapsed);

    /// <summary>The number of the pass, from 1.</summary>
    public int Epoch { get; }

    /// <summary>The score on the validation part, with learning off.</summary>
    public Score Validation { get; }

    /// <summary>The time since training began.</summary>
    public TimeSpan Elapsed { get; }
}

/// <summary>What training achieved. Scores are those of the pass that was kept, with learning off.</summary>
public sealed class TrainingResult
{
    internal TrainingResult(IReadOnlyList<EpochReport> epochs, EpochReport best, Score test, string? warning) =>
        (Epochs, BestEpoch, Validation, Test, Warning) = (epochs, best.Epoch, best.Validation, test, warning);

    /// <summary>Every pass that was made.</summary>
    public IReadOnlyList<EpochReport> Epochs { get; }

    /// <summary>The pass whose weights the model now has.</summary>
    public int BestEpoch { get; }

    /// <summary>The score on the validation part.</summary>
    public Score Validation { get; }

    /// <summary>The score on the test part, which played no role in training.</summary>
    public Score Test { get; }

    /// <summary>Set when training diverged: what happened and which setting to change.</summary>
    public string? Warning { get; }
}
