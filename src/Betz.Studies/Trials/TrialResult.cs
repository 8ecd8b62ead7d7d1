using Betz.Evaluation;
using Betz.Studies.Batches;

namespace Betz.Studies.Trials;

/// <summary>What a trial gave, as plain data. Only <see cref="TrainSeconds"/> differs from run to run.</summary>
internal sealed record TrialResult(Trial Trial) : IResult
{
    /// <summary>Why the trial has no scores; null when it has.</summary>
    public string? Failure { get; init; }

    /// <summary>Set when training diverged and an earlier pass was kept.</summary>
    public string? Warning { get; init; }

    public TrialScore Validation { get; init; } = TrialScore.None;

    public TrialScore Test { get; init; } = TrialScore.None;

    /// <summary>NeuroBench's metrics on the test part; null if there is none.</summary>
    public Cost? Metrics { get; init; }

    public IReadOnlyList<double> ValidationR2ByEpoch { get; init; } = [];

    public IReadOnlyList<double> R2ByFold { get; init; } = [];

    public int BestEpoch { get; init; }

    public double TrainSeconds { get; init; }

    /// <summary>The bytes of the model's file, if the trial keeps it.</summary>
    public byte[]? Checkpoint { get; init; }
}

internal sealed record TrialScore(double R, double R2)
{
    public static TrialScore None { get; } = new(double.NaN, double.NaN);

    /// <summary>Null unless the targets are classes.</summary>
    public double? Accuracy { get; init; }

    public double? Chance { get; init; }

    public static TrialScore Of(Score score) =>
        new(score.R, score.R2) { Accuracy = score.Classes?.Accuracy, Chance = score.Classes?.Chance };
}
