using System.Numerics;
using System.Runtime.InteropServices;

namespace Betz.Numerics;

/// <summary>Penalised least squares from the lower triangle of the Gram matrix of features followed by targets.</summary>
internal sealed class RidgeRegression(Strips sums, int features, int threads = 1)
{
    private readonly Strips factor = Strips.LowerTriangle(sums.Rows);

    public RidgeRegression(GramMatrix gram, int features)
        : this(gram.Triangle(), features)
    {
    }

    /// <summary>The mean of the features' sums of squares: the natural scale of a penalty.</summary>
    public double FeatureScale { get; } = Enumerable.Range(0, features).Average(i => sums[i, i]);

    /// <summary>Writes (XᵀX + penalty · I)⁻¹ XᵀY, one row per feature.</summary>
    public void Solve(double penalty, Matrix weights)
    {
        SideBySide.For(sums.Count, threads, strip => sums.Strip(strip).CopyTo(factor.Strip(strip)));
        Cholesky.Factor(factor, penalty, threads);
        SideBySide.For(weights.Columns, threads, target => SubstituteBack(target, weights));
    }

    private static double Dot(ReadOnlySpan<double> column, ReadOnlySpan<double> solved)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(column);
        var right = MemoryMarshal.Cast<double, Vector<double>>(solved);
        var sum = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sum = Vector.MultiplyAddEstimate(left[i], right[i], sum);
        }

        return Vector.Sum(sum);
    }

    // The factor's row for a target is L⁻¹ Xᵀy, so the forward substitution has been done along the way.
    private void SubstituteBack(int target, Matrix weights)
    {
        var rest = new double[features];
        for (var i = 0; i < features; i++)
        {
            rest[i] = factor[features + target, i];
        }

        var solved = new double[Tile.Size];
        for (var strip = Strips.CountFor(features) - 1; strip >= 0; strip--)
        {
            var first = strip * Tile.Size;
            var values = factor.Strip(strip);
            Array.Clear(solved);
            for (var i = Math.Min(features, first + Tile.Size) - 1; i >= 0; i--)
            {
                rest[i] -= Dot(values.Slice(i * Tile.Size, Tile.Size), solved);
                if (i >= first)
                {
                    solved[i - first] = rest[i] / factor[i, i];
                    weights[i, target] = (float)solved[i - first];
                }
            }
        }
    }
}
