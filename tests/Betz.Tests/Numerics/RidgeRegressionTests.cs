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

    // Columns that shrink by a thousandth each step hardly matter; by a fiftieth, they put the least penalty out of reach.
    [Theory]
    [InlineData(601, 2, 1500, 0.999, false)]
    [InlineData(310, 1, 100, 0.999, false)]
    [InlineData(333, 1, 700, 0.98, true)]
    public void Penalties_that_share_a_factor_get_the_weights_of_their_own(
        int features, int targets, int count, double shrinking, bool needsAnotherFactor)
    {
        var rows = RandomRows(features + targets, count);
        rows = [.. rows.Select(row => row.Select((value, c) => (float)((value - 0.5) * Math.Pow(shrinking, c))).ToArray())];
        var stages = 0;
        var regression = new RidgeRegression(GramOf(rows, threads: 1), features) { OnStage = (_, _) => stages++ };
        double[] ridges = [1e-5, 1e-3, 1e-2, 3e-2, 0.1, 0.3, 1, 3];
        var (together, alone) = (new Matrix(features, ridges.Length * targets), new Matrix(features, targets));
        regression.Solve([.. ridges.Select(ridge => ridge * regression.FeatureScale)], together);
        Assert.Equal(needsAnotherFactor ? 2 : 1, stages);
        foreach (var (index, ridge) in ridges.Index())
        {
            regression.Solve(ridge * regression.FeatureScale, alone);
            var tolerance = 2e-7 * alone.Values.ToArray().Max(Math.Abs);
            for (var row = 0; row < features; row++)
            {
                var shared = together.Row(row).Slice(index * targets, targets).ToArray();
                Assert.Equal(alone.Row(row).ToArray(), shared, (a, b) => Math.Abs(a - b) <= tolerance);
            }
        }
    }

    [Fact]
    public void A_target_of_zeros_gets_weights_of_zero_for_every_penalty()
    {
        var (rows, weights) = (RandomRows(301, 50), new Matrix(300, 3));
        Array.ForEach(rows, row => row[^1] = 0);
        new RidgeRegression(GramOf(rows, threads: 1), 300).Solve([0.1, 1, 10], weights);
        Assert.False(weights.Values.ContainsAnyExcept(0f));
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
