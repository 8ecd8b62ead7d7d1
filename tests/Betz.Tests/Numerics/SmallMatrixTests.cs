using Betz.Numerics;
using CsCheck;

using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Tests.Numerics;

public class SmallMatrixTests
{
    [Fact]
    public void The_inverse_is_that_of_MathNet() => Gen.Select(Gen.Int[1, 18], Gen.Int).Sample(
        (size, seed) =>
        {
            var (root, square) = (RandomSquare(size, seed), new Matrix(size, size));
            SmallMatrix.MultiplyTransposed(root, root, square);
            SmallMatrix.AddToDiagonal(square, 0.5f);
            var expected = ((ToDense(root) * ToDense(root).Transpose()) + (0.5 * Dense.Build.DenseIdentity(size))).Inverse();
            SmallMatrix.Invert(square);
            Assert.InRange((expected - ToDense(square)).FrobeniusNorm(), 0, 1e-4);
        },
        seed: "0000000000001",
        iter: 30);

    [Fact]
    public void The_nearest_orthogonal_matrix_is_that_of_an_SVD() => Gen.Select(Gen.Int[1, 18], Gen.Int).Sample(
        (size, seed) =>
        {
            var square = RandomSquare(size, seed);
            var parts = ToDense(square).Svd();
            Assert.True(SmallMatrix.Orthogonalise(square, new Matrix(size, size), new Matrix(size, size)));
            Assert.InRange(((parts.U * parts.VT) - ToDense(square)).FrobeniusNorm(), 0, 1e-3);
        },
        seed: "0000000000001",
        iter: 30);

    [Fact]
    public void A_singular_matrix_has_no_nearest_orthogonal_one() =>
        Assert.False(SmallMatrix.Orthogonalise(new Matrix(2, 2) { [0, 0] = 1 }, new Matrix(2, 2), new Matrix(2, 2)));

    private static Matrix RandomSquare(int size, int seed)
    {
        var square = new Matrix(size, size);
        new Rng(seed).FillUniform(square, 1);
        return square;
    }

    private static Dense ToDense(Matrix matrix) => Dense.Build.Dense(matrix.Rows, matrix.Columns, (r, c) => matrix[r, c]);
}
