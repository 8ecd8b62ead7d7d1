using Betz.Numerics;
using CsCheck;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Tests.Numerics;

public class RidgeRegressionTests
{
    [Fact]
    public void It_solves_as_Math_NET_does_at_any_size() =>
        Gen.Select(Gen.Int[1, 80], Gen.Int[1, 30], Gen.Int[1, 250]).Sample(Check, seed: "0000000000b1", iter: 40, threads: 1);

    // Around the end of a panel, and over several.
    [Theory]
    [InlineData(190, 2, 100)]
    [InlineData(192, 1, 400)]
    [InlineData(193, 3, 400)]
    [InlineData(611, 2, 300)]
    public void It_solves_as_Math_NET_does_across_panels(int features, int targets, int count) => Check(features, targets, count);

    [Fact]
    public void The_factor_has_the_same_bits_on_any_number_of_threads()
    {
        var rows = RandomRows(650, 300);
        Assert.Equal(Factor(1), Factor(2));
        Assert.Equal(Factor(1), Factor(5));

        double[] Factor(int threads)
        {
            var gram = GramOf(rows, threads);
            Cholesky.Factor(gram.Triangle(), penalty: 1, threads);
            return gram.Sums();
        }
    }

    private static void Check(int features, int targets, int count)
    {
        var (rows, weights) = (RandomRows(features + targets, count), new Matrix(features, targets));
        var all = Dense.Build.Dense(count, features + targets, (row, column) => rows[row][column]);
        var (x, y) = (all.SubMatrix(0, count, 0, features), all.SubMatrix(0, count, features, targets));
        var square = x.TransposeThisAndMultiply(x);
        var regression = new RidgeRegression(GramOf(rows, threads: 1), features);
        Assert.Equal(square.Trace() / features, regression.FeatureScale, 1e-9);
        foreach (var penalty in new[] { 1e-3, 10 })
        {
            var expected = (square + (penalty * Dense.Build.DenseIdentity(features))).Solve(x.TransposeThisAndMultiply(y));
            regression.Solve(penalty, weights);
            Assert.All(
                expected.EnumerateIndexed(),
                entry => Assert.Equal(entry.Item3, weights[entry.Item1, entry.Item2], 1e-6 * (1 + Math.Abs(entry.Item3))));
        }
    }

    private static float[][] RandomRows(int size, int count)
    {
        var random = new Random(size + count);
        return [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, size).Select(_ => random.NextSingle()).ToArray())];
    }

    private static GramMatrix GramOf(float[][] rows, int threads)
    {
        var gram = new GramMatrix(rows[0].Length, threads);
        Array.ForEach(rows, row => gram.Add(row, []));
        return gram;
    }
}
