using Betz.Evaluation;
using Betz.Models;
using Betz.Studies.Statistics;
using Betz.Studies.Trials;

namespace Betz.Studies.Comparisons;

/// <summary>How one contender did over all its trials. Its means are over <paramref name="Files"/>.</summary>
internal sealed record Standing(Contender Contender, IReadOnlyList<TrialResult> Trials, IReadOnlySet<string> Files)
{
    public string Name => Contender.Name;

    /// <summary>A model trained on the widest recording; null when every trial there failed.</summary>
    public Model? Example { get; init; }

    public StepCost? Cost { get; init; }

    public Sample R => BySeed(trial => trial.Test.R);

    public Sample R2 => BySeed(trial => trial.Test.R2);

    public bool HasClasses => Trials.Any(trial => trial.Test.Accuracy is not null);

    public Sample Accuracy => BySeed(trial => trial.Test.Accuracy ?? double.NaN);

    public Sample Chance => BySeed(trial => trial.Test.Chance ?? double.NaN);

    public Sample R2InFold(int fold) => BySeed(trial => trial.R2ByFold[fold]);

    public Sample ValidationR2 => BySeed(trial => trial.Validation.R2);

    public Sample TrainSeconds => BySeed(trial => trial.TrainSeconds);

    /// <summary>NeuroBench's metrics, each averaged as the scores are; null where there is no score.</summary>
    public Cost? Metrics => Mean(cost => cost.FootprintBytes) is var bytes && double.IsFinite(bytes)
        ? new Cost(
            (long)Math.Round(bytes), Mean(cost => cost.ConnectionSparsity), Mean(cost => cost.ActivationSparsity),
            Mean(cost => cost.DenseOps), Mean(cost => cost.Macs), Mean(cost => cost.Acs))
        : null;

    /// <summary>The same contender on one recording alone.</summary>
    public Standing On(NamedRecording named) => this with { Files = new HashSet<string> { named.File } };

    /// <summary>The validation R² after each pass. A trial that has stopped stays at the score of the pass it kept.</summary>
    public List<Sample> LearningCurve() =>
    [
        .. Enumerable.Range(0, Trials.Max(trial => trial.ValidationR2ByEpoch.Count)).Select(pass =>
            BySeed(trial => pass < trial.ValidationR2ByEpoch.Count ? trial.ValidationR2ByEpoch[pass] : trial.Validation.R2)),
    ];

    private double Mean(Func<Cost, double> metric) => BySeed(trial => trial.Metrics is { } cost ? metric(cost) : double.NaN).Mean;

    // A seed that failed anywhere is left out whole: a mean over the remaining recordings would reward failing on a hard one.
    private Sample BySeed(Func<TrialResult, double> figure) => new(
        from trial in Trials
        where Files.Contains(trial.Trial.File)
        group trial by trial.Trial.Seed into seed
        where seed.All(trial => trial.Failure is null)
        select seed.Average(figure));
}
