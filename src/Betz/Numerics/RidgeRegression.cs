namespace Betz.Numerics;

/// <summary>Penalised least squares from the lower triangle of the Gram matrix of features followed by targets.</summary>
internal sealed class RidgeRegression(Strips sums, int features, int threads = 1)
{
    /// <summary>With fewer features for each target, a factorisation for each penalty is quicker than iterating on one.</summary>
    private const int FeaturesToShareFactor = 300;

    private readonly Strips factor = Strips.LowerTriangle(sums.Rows);
    private readonly int targets = sums.Rows - features;

    public RidgeRegression(GramMatrix gram, int features)
        : this(gram.Triangle(), features)
    {
    }

    /// <summary>The mean of the features' sums of squares: the natural scale of a penalty.</summary>
    public double FeatureScale { get; } = Enumerable.Range(0, features).Average(i => sums[i, i]);

    /// <summary>Hears the share of the penalties that are done, and what comes next.</summary>
    public Action<double, string>? OnStage { get; init; }

    /// <summary>Writes (XᵀX + penalty · I)⁻¹ XᵀY, one row per feature.</summary>
    public void Solve(double penalty, Matrix weights) => Solve([penalty], weights);

    /// <summary>Writes the weights for each of some ascending penalties, side by side.</summary>
    public void Solve(double[] penalties, Matrix weights)
    {
        var shares = penalties.Length > 1 && features >= FeaturesToShareFactor * targets;
        var unsolved = shares ? SolveTogether(penalties, weights) : [.. Enumerable.Range(0, penalties.Length)];
        foreach (var (done, index) in unsolved.Index())
        {
            var share = (double)(penalties.Length - unsolved.Length + done) / penalties.Length;
            OnStage?.Invoke(share, $"Solving for penalty {index + 1} of {penalties.Length}");
            Factor(penalties[index]);
            SideBySide.For(targets, threads, target =>
            {
                var solution = CrossSums(target);
                Substitution.Solve(factor, solution);
                WriteColumn(solution, weights, (index * targets) + target);
            });
        }
    }

    private static void WriteColumn(double[] solution, Matrix weights, int column)
    {
        for (var row = 0; row < solution.Length; row++)
        {
            weights[row, column] = (float)solution[row];
        }
    }

    /// <summary>Solves what the middle penalty's factor can reach, and returns the places of the other penalties.</summary>
    private int[] SolveTogether(double[] penalties, Matrix weights)
    {
        OnStage?.Invoke(0, $"Solving for {penalties.Length} penalties");
        var middle = penalties[(penalties.Length - 1) / 2];
        Factor(middle);
        var isMissed = new bool[penalties.Length];
        SideBySide.For(targets, threads, target =>
        {
            foreach (var (index, solution) in NearbyPenalties.Solve(factor, middle, penalties, CrossSums(target)).Index())
            {
                if (solution is null)
                {
                    isMissed[index] = true;
                }
                else
                {
                    WriteColumn(solution, weights, (index * targets) + target);
                }
            }
        });
        return [.. Enumerable.Range(0, penalties.Length).Where(index => isMissed[index])];
    }

    private void Factor(double penalty)
    {
        SideBySide.For(sums.Count, threads, strip => sums.Strip(strip).CopyTo(factor.Strip(strip)));
        Cholesky.Factor(factor, penalty, threads);
    }

    private double[] CrossSums(int target) => [.. Enumerable.Range(0, features).Select(i => sums[features + target, i])];
}
