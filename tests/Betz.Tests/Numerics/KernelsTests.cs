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
    public void Dots_and_an_update_in_one_pass_are_those_of_two() => Shapes.Sample(
        (rows, columns, seed) =>
        {
            var (fused, apart) = (Filled(new Rng(seed), rows, columns), Filled(new Rng(seed), rows, columns));
            var (vectors, left) = (Filled(new Rng(~seed), 2, columns), HalfZeros(new Rng(seed), rows));
            var (dots, expected) = (new float[rows], new float[rows]);
            Kernels.AddDotsThenOuter(fused, vectors.PaddedRow(0), dots, left, vectors.PaddedRow(1));
            Kernels.AddDots(apart, vectors.PaddedRow(0), expected);
            Kernels.AddOuter(apart, left, vectors.PaddedRow(1));
            Assert.Equal(expected, dots);
            Assert.Equal(apart.Values.ToArray(), fused.Values.ToArray());
        },
        seed: Seed, threads: 1);

    [Fact]
    public void Several_updates_in_one_pass_match_a_plain_loop() => Shapes.Sample(
        (rows, columns, seed) =>
        {
            var (rng, terms) = (new Rng(seed), 1 + (rows % 5));
            var (matrix, lefts, rights) = (Filled(rng, rows, columns), Filled(rng, terms, rows), Filled(rng, terms, columns));
            var cells = Enumerable.Range(0, rows).SelectMany(r => Enumerable.Range(0, columns).Select(c => (r, c))).ToArray();
            var expected = Array.ConvertAll(
                cells, at => 0.5f * (matrix[at.r, at.c] + Enumerable.Range(0, terms).Sum(j => lefts[j, at.r] * rights[j, at.c])));
            Kernels.AddOuters(matrix, lefts, rights, scale: 0.5f);
            Assert.Equal(expected, cells.Select(at => matrix[at.r, at.c]), Close);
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
