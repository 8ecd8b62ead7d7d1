using System.Numerics.Tensors;

namespace Betz.Numerics;

/// <summary>
/// Penalised least squares from a <see cref="GramMatrix"/> of features followed by targets. It factors with vectorised dot
/// products, since choosing a penalty takes several factorisations of a thousand columns or more.
/// </summary>
internal sealed class RidgeRegression(GramMatrix gram, int features)
{
    private readonly double[] sums = gram.Sums();
    private readonly double[] factor = new double[features * features];

    /// <summary>The mean of the features' sums of squares: the natural scale of a penalty.</summary>
    public double FeatureScale => Enumerable.Range(0, features).Average(i => sums[(i * gram.Size) + i]);

    /// <summary>Writes (XᵀX + penalty · I)⁻¹ XᵀY, one row per feature.</summary>
    public void Solve(double penalty, Matrix weights)
    {
        Factor(penalty);
        var solution = new double[features];
        for (var target = 0; target < weights.Columns; target++)
        {
            var cross = sums.AsSpan((features + target) * gram.Size, features);
            for (var i = 0; i < features; i++)
            {
                solution[i] = (cross[i] - Dot(Row(i, i), solution.AsSpan(0, i))) / Diagonal(i);
            }

            for (var i = features - 1; i >= 0; i--)
            {
                solution[i] /= Diagonal(i);
                TensorPrimitives.MultiplyAdd(Row(i, i), -solution[i], solution.AsSpan(0, i), solution.AsSpan(0, i));
                weights[i, target] = (float)solution[i];
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => a.IsEmpty ? 0 : TensorPrimitives.Dot(a, b);

    private ReadOnlySpan<double> Row(int row, int length) => factor.AsSpan(row * features, length);

    private double Diagonal(int row) => factor[(row * features) + row];

    // Cholesky, row by row. Rounding may push a pivot below the penalty, which is its true lower bound.
    private void Factor(double penalty)
    {
        for (var i = 0; i < features; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = sums[(i * gram.Size) + j] - Dot(Row(i, j), Row(j, j));
                factor[(i * features) + j] = j < i ? rest / Diagonal(j) : Math.Sqrt(Math.Max(rest, 0) + penalty);
            }
        }
    }
}
