using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Betz.Numerics;

/// <summary>Solves equations with a factor from <see cref="Cholesky"/>.</summary>
internal static class Substitution
{
    private const int Size = Tile.Size;

    /// <summary>vector ← (L Lᵀ)⁻¹ vector, where L is as many leading rows of the factor as the vector is long.</summary>
    public static void Solve(Strips factor, Span<double> vector)
    {
        Forward(factor, vector);
        Back(factor, vector);
    }

    private static void Forward(Strips factor, Span<double> vector)
    {
        Span<double> known = stackalloc double[Size];
        for (var first = 0; first < vector.Length; first += Size)
        {
            var columns = factor.Strip(first / Size);
            known.Clear();
            for (var i = 0; i < Math.Min(vector.Length, first + Size); i++)
            {
                if (i >= first)
                {
                    vector[i] = (vector[i] - known[i - first]) / factor[i, i];
                }

                AddScaled(columns.Slice(i * Size, Size), vector[i], known);
            }
        }
    }

    private static void Back(Strips factor, Span<double> vector)
    {
        Span<double> solved = stackalloc double[Size];
        for (var first = (vector.Length - 1) / Size * Size; first >= 0; first -= Size)
        {
            var columns = factor.Strip(first / Size);
            solved.Clear();
            for (var i = Math.Min(vector.Length, first + Size) - 1; i >= 0; i--)
            {
                vector[i] -= Dot(columns.Slice(i * Size, Size), solved);
                if (i >= first)
                {
                    solved[i - first] = vector[i] /= factor[i, i];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<double> column, double scale, Span<double> sums)
    {
        var values = MemoryMarshal.Cast<double, Vector<double>>(column);
        var totals = MemoryMarshal.Cast<double, Vector<double>>(sums);
        for (var i = 0; i < values.Length; i++)
        {
            totals[i] = Vector.MultiplyAddEstimate(values[i], new(scale), totals[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(Span<double> column, Span<double> solved)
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
}
