using System.Numerics.Tensors;

namespace Betz.Numerics;

/// <summary>Algebra on matrices of a few rows, for steps that may not allocate. No result may be one of its operands.</summary>
internal static class SmallMatrix
{
    private const int MostPolarIterations = 40;

    /// <summary>product = left × right.</summary>
    public static void Multiply(Matrix left, Matrix right, Matrix product)
    {
        product.Values.Clear();
        for (var row = 0; row < left.Rows; row++)
        {
            Kernels.AddRows(right, left.Row(row), product.PaddedRow(row));
        }
    }

    /// <summary>product = left × rightᵀ.</summary>
    public static void MultiplyTransposed(Matrix left, Matrix right, Matrix product)
    {
        product.Values.Clear();
        for (var row = 0; row < left.Rows; row++)
        {
            Kernels.AddDots(right, left.PaddedRow(row), product.Row(row));
        }
    }

    public static void AddToDiagonal(Matrix square, float value)
    {
        for (var i = 0; i < square.Rows; i++)
        {
            square[i, i] += value;
        }
    }

    /// <summary>Inverts a positive definite matrix in place, by Gauss and Jordan, for which it needs no pivoting.</summary>
    public static void Invert(Matrix square)
    {
        for (var pivot = 0; pivot < square.Rows; pivot++)
        {
            var inverse = 1 / square[pivot, pivot];
            square[pivot, pivot] = 1;
            TensorPrimitives.Multiply(square.PaddedRow(pivot), inverse, square.PaddedRow(pivot));
            for (var row = 0; row < square.Rows; row++)
            {
                if (row != pivot)
                {
                    var share = square[row, pivot];
                    square[row, pivot] = 0;
                    TensorPrimitives.MultiplyAdd(square.PaddedRow(pivot), -share, square.PaddedRow(row), square.PaddedRow(row));
                }
            }
        }
    }

    /// <summary>
    /// Replaces a square matrix by the nearest orthogonal one, by Newton and Schulz (Higham 2008, eq. 8.20). False if it is too
    /// near to singular. The other two are working space of its size.
    /// </summary>
    public static bool Orthogonalise(Matrix square, Matrix gram, Matrix change)
    {
        TensorPrimitives.Divide(square.Values, TensorPrimitives.Norm(square.Values), square.Values);
        for (var iteration = 0; iteration < MostPolarIterations; iteration++)
        {
            MultiplyTransposed(square, square, gram);
            AddToDiagonal(gram, -1);
            Multiply(gram, square, change);
            TensorPrimitives.MultiplyAdd(change.Values, -0.5f, square.Values, square.Values);
            if (TensorPrimitives.Norm(gram.Values) < 1e-3f)
            {
                return true;
            }
        }

        return false;
    }
}
