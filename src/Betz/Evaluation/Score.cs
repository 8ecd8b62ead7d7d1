namespace Betz.Evaluation;

/// <summary>How well predictions follow their targets. An axis whose target never changes has NaN for both figures.</summary>
public sealed class Score
{
    internal Score(double[] r, double[] r2, long bins) => (RByAxis, R2ByAxis, Bins) = (r, r2, bins);

    /// <summary>Pearson's correlation, averaged over the axes that have one.</summary>
    public double R => MeanOfDefined(RByAxis);

    /// <summary>The coefficient of determination, averaged over the axes that have one.</summary>
    public double R2 => MeanOfDefined(R2ByAxis);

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
            scores.Sum(score => score.Bins))
        {
            LatencySeconds = scores[0].LatencySeconds,
        };
    }

    private static double MeanOfDefined(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).Average();
}
