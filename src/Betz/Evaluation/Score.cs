using System.Collections.ObjectModel;

namespace Betz.Evaluation;

/// <summary>How well predictions follow their targets. An axis whose target never changes has NaN for both figures.</summary>
public sealed class Score
{
    internal Score(double[] r, double[] r2, double r2Weighted, long bins)
    {
        RByAxis = r;
        R2ByAxis = r2;
        R2Weighted = r2Weighted;
        Bins = bins;
    }

    /// <summary>Pearson's correlation, averaged over the axes that have one.</summary>
    public double R => MeanOfDefined(RByAxis);

    /// <summary>The coefficient of determination, averaged over the axes that have one.</summary>
    public double R2 => MeanOfDefined(R2ByAxis);

    /// <summary>The same with each axis weighted by its target's variance, as the FALCON benchmark has it.</summary>
    public double R2Weighted { get; }

    /// <summary>Accuracy and confusion, if the targets are classes.</summary>
    public ClassScore? Classes { get; private set; }

    /// <summary>The score of each trial of one recording, by its number from 1. Its R² is about that trial's own mean.</summary>
    public IReadOnlyDictionary<int, Score> ByTrial { get; private set; } = ReadOnlyDictionary<int, Score>.Empty;

    /// <summary>Pearson's correlation on each axis; 0 where the prediction never changes.</summary>
    public IReadOnlyList<double> RByAxis { get; }

    /// <summary>One less the squared error over the targets' scatter, on each axis.</summary>
    public IReadOnlyList<double> R2ByAxis { get; }

    /// <summary>The number of bins that were scored.</summary>
    public long Bins { get; }

    /// <summary>How long after its bin each prediction was made; 0 unless the decoder looks ahead.</summary>
    public double LatencySeconds { get; internal init; }

    /// <summary>The mean of several scores, axis by axis.</summary>
    internal static Score MeanOf(IReadOnlyList<Score> scores)
    {
        var axes = Enumerable.Range(0, scores[0].RByAxis.Count).ToArray();
        return new Score(
            [.. axes.Select(axis => MeanOfDefined(scores.Select(score => score.RByAxis[axis])))],
            [.. axes.Select(axis => MeanOfDefined(scores.Select(score => score.R2ByAxis[axis])))],
            MeanOfDefined(scores.Select(score => score.R2Weighted)),
            scores.Sum(score => score.Bins))
        {
            LatencySeconds = scores[0].LatencySeconds,
            Classes = ClassScore.Pooled([.. scores.Select(score => score.Classes)]),
            ByTrial = scores is [var only] ? only.ByTrial : ReadOnlyDictionary<int, Score>.Empty,
        };
    }

    internal Score With(ClassScore? classes, IReadOnlyDictionary<int, Score> byTrial)
    {
        Classes = classes;
        ByTrial = byTrial;
        return this;
    }

    private static double MeanOfDefined(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).Average();
}
