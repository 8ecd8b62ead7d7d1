using System.Runtime.Intrinsics;
using Portable = Betz.Numerics.RowKernels<Betz.Numerics.PortableLanes, System.Numerics.Vector<float>>;
using PortableUpdates = Betz.Numerics.UpdateKernels<Betz.Numerics.PortableLanes, System.Numerics.Vector<float>>;
using Wide = Betz.Numerics.RowKernels<Betz.Numerics.WideLanes, System.Runtime.Intrinsics.Vector512<float>>;
using WideUpdates = Betz.Numerics.UpdateKernels<Betz.Numerics.WideLanes, System.Runtime.Intrinsics.Vector512<float>>;

namespace Betz.Numerics;

/// <summary>
/// Matrix-vector products at the widest accelerated vector size. The spans' lengths choose how many leading rows and columns
/// take part. Any length is right; a span along a row is fastest when padded (<see cref="Matrix.Padded"/>). What is written
/// must not overlap what is read. Each reports its own <see cref="Work"/>.
/// </summary>
internal static unsafe class Kernels
{
    /// <summary>sum += Σₖ weights[k] · row k.</summary>
    public static void AddRows(Matrix matrix, ReadOnlySpan<float> weights, Span<float> sum)
    {
        CheckFits(matrix, weights.Length, sum.Length);
        AddRows(matrix, null, weights, sum);
    }

    /// <summary>sum += Σₖ weights[k] · row k, reading only the rows whose weight is not zero.</summary>
    public static void AddRows(Matrix matrix, SparseVector weights, Span<float> sum)
    {
        CheckFits(matrix, weights.Length, sum.Length);
        fixed (int* rows = weights.Indices)
        {
            AddRows(matrix, rows, weights.Values, sum);
        }
    }

    /// <summary>dots[k] += row k · vector.</summary>
    public static void AddDots(Matrix matrix, ReadOnlySpan<float> vector, Span<float> dots)
    {
        CheckFits(matrix, dots.Length, vector.Length);
        if (Work.IsCounted)
        {
            Work.AddTerms(vector, dots.Length, accessesPerTerm: 1);
        }

        fixed (float* first = matrix.Values, source = vector, destination = dots)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Wide.AddDots(first, matrix.Stride, source, vector.Length, destination, dots.Length);
            }
            else
            {
                Portable.AddDots(first, matrix.Stride, source, vector.Length, destination, dots.Length);
            }
        }
    }

    /// <summary>Row k += left[k] · right, skipping the rows where left is zero.</summary>
    public static void AddOuter(Matrix matrix, ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        CheckFits(matrix, left.Length, right.Length);
        if (Work.IsCounted)
        {
            Work.AddTerms(left, Work.Survey(right).Active, accessesPerTerm: 2);
        }

        fixed (float* first = matrix.Values, scales = left, source = right)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Wide.AddOuter(first, matrix.Stride, scales, left.Length, source, right.Length);
            }
            else
            {
                Portable.AddOuter(first, matrix.Stride, scales, left.Length, source, right.Length);
            }
        }
    }

    /// <summary>
    /// <see cref="AddDots"/> and then <see cref="AddOuter"/>, in one pass over the matrix. The vector and right are padded.
    /// </summary>
    public static void AddDotsThenOuter(
        Matrix matrix, ReadOnlySpan<float> vector, Span<float> dots, ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        CheckFits(matrix, left.Length, vector.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(dots.Length, left.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, matrix.Stride);
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Length, matrix.Stride);
        if (Work.IsCounted)
        {
            // The last row is a bias, whose error nobody reads.
            Work.AddTerms(vector, dots.Length - 1, accessesPerTerm: 1);
            Work.AddTerms(left, Work.Survey(right).Active, accessesPerTerm: 2);
        }

        fixed (float* first = matrix.Values, source = vector, destination = dots, scales = left, steps = right)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                WideUpdates.AddDotsThenOuter(first, matrix.Stride, source, destination, scales, steps, left.Length);
            }
            else
            {
                PortableUpdates.AddDotsThenOuter(first, matrix.Stride, source, destination, scales, steps, left.Length);
            }
        }
    }

    /// <summary>Row k ← scale · (row k + Σⱼ lefts[j, k] · row j of rights), adding in the order of j.</summary>
    public static void AddOuters(Matrix matrix, Matrix lefts, Matrix rights, float scale = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(lefts.Rows, rights.Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(lefts.Columns, matrix.Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rights.Columns, matrix.Columns);
        for (var j = 0; Work.IsCounted && j < lefts.Rows; j++)
        {
            Work.AddTerms(lefts.Row(j), Work.Survey(rights.Row(j)).Active, accessesPerTerm: 2);
        }

        if (Vector512.IsHardwareAccelerated)
        {
            WideUpdates.AddOuters(matrix, lefts, rights, scale);
        }
        else
        {
            PortableUpdates.AddOuters(matrix, lefts, rights, scale);
        }
    }

    private static void AddRows(Matrix matrix, int* rows, ReadOnlySpan<float> weights, Span<float> sum)
    {
        if (Work.IsCounted)
        {
            Work.AddTerms(weights, Math.Min(sum.Length, matrix.Columns), accessesPerTerm: 1);
        }

        fixed (float* first = matrix.Values, scales = weights, destination = sum)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Wide.AddRows(first, matrix.Stride, rows, scales, weights.Length, destination, sum.Length);
            }
            else
            {
                Portable.AddRows(first, matrix.Stride, rows, scales, weights.Length, destination, sum.Length);
            }
        }
    }

    private static void CheckFits(Matrix matrix, int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, matrix.Rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, matrix.Stride);
    }
}
