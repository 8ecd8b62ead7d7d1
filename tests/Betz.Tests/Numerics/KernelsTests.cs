using Betz.Numerics;
using CsCheck;

namespace Betz.Tests.Numerics;

public class KernelsTests
{
    private const string Seed = "0000000000a1";

    private static readonly Gen<(int Rows, int Columns, int Seed)> Shapes = Gen.Select(Gen.Int[1, 70], Gen.Int[1, 700], Gen.Int);

    [Fact]
    public void Dense_and_sparse_row_sums_match_a_plain_loop() => Shapes.Sample(
        (rows, columns, seed) =>
        {
            var rng = new Rng(seed);
            var (matrix, weights, dense) = (Filled(rng, rows, columns), HalfZeros(rng, rows), HalfZeros(rng, columns));
            var expected = dense.Select((start, c) => start + weights.Select((w, r) => w * matrix[r, c]).Sum()).ToArray();
            var sparse = dense.ToArray();
            var active = new SparseVector(new int[rows], new float[rows]);
            active.Gather(weights);

            Kernels.AddRows(matrix, weights, dense);
            Kernels.AddRows(matrix, active, sparse);

            Assert.Equal(weights.Where(w => w != 0), active.Values.ToArray());
            Assert.Equal(expected, dense, Close);
            Assert.Equal(expected, sparse, Close);
        },
        seed: Seed, threads: 1);

    [Fact]
    public void Row_dots_match_a_plain_loop() => Shapes.Sample(
        (rows, columns, seed) =>
        {
            var rng = new Rng(seed);
            var (matrix, vector, dots) = (Filled(rng, rows, columns), HalfZeros(rng, columns), HalfZeros(rng, rows));
            var expected = dots.Select((start, r) => start + vector.Select((v, c) => v * matrix[r, c]).Sum()).ToArray();
            Kernels.AddDots(matrix, vector, dots);
            Assert.Equal(expected, dots, Close);
        },
        seed: Seed, threads: 1);

    [Fact]
    public void A_rank_one_update_matches_a_plain_loop() => Shapes.Sample(
        (rows, columns, seed) =>
        {
            var rng = new Rng(seed);
            var (matrix, left, right) = (Filled(rng, rows, columns), HalfZeros(rng, rows), HalfZeros(rng, columns));
            var expected = left.SelectMany((l, r) => right.Select((v, c) => matrix[r, c] + (l * v))).ToArray();
            Kernels.AddOuter(matrix, left, right);
            Assert.Equal(expected, Enumerable.Range(0, rows).SelectMany(r => matrix.Row(r).ToArray()), Close);
        },
        seed: Seed, threads: 1);

    [Fact]
    public void Spans_that_overrun_the_matrix_are_refused()
    {
        var matrix = new Matrix(3, 16);
        Assert.Throws<ArgumentOutOfRangeException>(() => Kernels.AddRows(matrix, new float[4], new float[16]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Kernels.AddDots(matrix, new float[17], new float[3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Kernels.AddOuter(matrix, new float[4], new float[16]));
    }

    [Fact]
    public void The_inverse_square_root_table_is_within_a_fifth_of_a_percent()
    {
        for (var x = 1e-8f; x < 1e12f; x *= 1.003f)
        {
            Assert.InRange(InverseSqrtTable.Of(x) * Math.Sqrt(x), 0.998, 1.002);
        }
    }

    private static bool Close(float expected, float actual) => Math.Abs(expected - actual) < 1e-4;

    private static float[] HalfZeros(Rng rng, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => rng.Next(2) * rng.Uniform(-1, 1))];

    private static Matrix Filled(Rng rng, int rows, int columns)
    {
        var matrix = new Matrix(rows, columns);
        rng.FillUniform(matrix, 1);
        return matrix;
    }
}
