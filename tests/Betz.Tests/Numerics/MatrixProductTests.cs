using Betz.Numerics;
using CsCheck;

namespace Betz.Tests.Numerics;

public class MatrixProductTests
{
    [Fact]
    public void Both_products_match_plain_sums_and_touch_no_other_row() =>
        Gen.Select(Gen.Int[1, 11], Gen.Int[1, 140], Gen.Int[1, 130], Gen.Bool)
            .Sample(Check, seed: "0000000000a1", iter: 150, threads: 1);

    [Fact]
    public void Shapes_that_do_not_fit_are_refused() => Assert.Throws<ArgumentOutOfRangeException>(
        () => MatrixProduct.Add(new(new Matrix(2, 3)), new(new Matrix(4, 5)), new(new Matrix(2, 5))));

    private static void Check(int rows, int depth, int columns, bool transposed)
    {
        var random = new Rng(rows + depth + columns);
        var left = transposed ? new Matrix(depth, rows) : new Matrix(rows, depth);
        var (right, sum) = (new Matrix(depth, columns), new Matrix(rows + 2, columns));
        Array.ForEach([left, right, sum], matrix => random.FillUniform(matrix, 1));
        var expected = sum.Values.ToArray();
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                expected[((row + 1) * sum.Stride) + column] += (float)Enumerable.Range(0, depth)
                    .Sum(k => (double)(transposed ? left[k, row] : left[row, k]) * right[k, column]);
            }
        }

        Action<RowBlock, RowBlock, RowBlock> add = transposed ? MatrixProduct.AddTransposed : MatrixProduct.Add;
        add(new(left), new(right), new(sum, 1, rows));
        Assert.Equal(expected, sum.Values.ToArray(), (a, b) => Math.Abs(a - b) < 1e-4);
    }
}
