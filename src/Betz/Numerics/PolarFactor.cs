using System.Numerics;
using System.Numerics.Tensors;

namespace Betz.Numerics;

/// <summary>Makes up to four rows orthonormal while turning them as little as possible, without allocating.</summary>
internal static class PolarFactor
{
    private const int Iterations = 40;

    /// <summary>Writes A = T E, and returns T = (E Eᵀ)^−½. It is not finite, or huge, if the rows are not independent.</summary>
    public static Matrix4x4 Of(Matrix rows, Matrix orthonormal)
    {
        var gram = default(Matrix4x4);
        var trace = 0f;
        for (var i = 0; i < rows.Rows; i++)
        {
            for (var j = 0; j < rows.Rows; j++)
            {
                gram[i, j] = TensorPrimitives.Dot(rows.Row(i), rows.Row(j));
            }

            trace += gram[i, i];
        }

        var root = InverseRoot(gram * (1 / trace), rows.Rows) * (1 / MathF.Sqrt(trace));
        orthonormal.Values.Clear();
        for (var i = 0; i < rows.Rows; i++)
        {
            for (var j = 0; j < rows.Rows; j++)
            {
                TensorPrimitives.MultiplyAdd(rows.Row(j), root[i, j], orthonormal.Row(i), orthonormal.Row(i));
            }
        }

        return root;
    }

    // The coupled Newton-Schulz iteration (Higham 2008, eq. 6.35), which converges for eigenvalues from 0 to 1.
    private static Matrix4x4 InverseRoot(Matrix4x4 matrix, int size)
    {
        for (var unused = size; unused < 4; unused++)
        {
            matrix[unused, unused] = 1;
        }

        var inverseRoot = Matrix4x4.Identity;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var step = (Matrix4x4.Identity * 1.5f) - (inverseRoot * matrix * 0.5f);
            matrix *= step;
            inverseRoot = step * inverseRoot;
        }

        return inverseRoot;
    }
}
