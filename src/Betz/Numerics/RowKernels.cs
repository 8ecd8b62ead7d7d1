using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Betz.Numerics;

/// <summary>The loops behind <see cref="Kernels"/>, for one vector width. They check nothing.</summary>
internal static unsafe class RowKernels<TLanes, TVector>
    where TLanes : ILanes<TVector>
    where TVector : struct
{
    /// <summary>Rows this long are better read from end to end, which the processor foresees, than a block at a time.</summary>
    private const int LongRow = 512;

    /// <summary>Adds weighted rows to <paramref name="sum"/>: those listed, or the first ones if there is no list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(float* matrix, nint stride, int* rows, float* weights, int count, float* sum, int length)
    {
        var at = 0;
        if (length >= LongRow)
        {
            at = length - (length % TLanes.Count);
            AddLongRows(matrix, stride, rows, weights, count, sum, at);
        }

        for (; at + (8 * TLanes.Count) <= length; at += 8 * TLanes.Count)
        {
            AddBlock(8, matrix + at, stride, rows, weights, count, sum + at);
        }

        if (at + (4 * TLanes.Count) <= length)
        {
            AddBlock(4, matrix + at, stride, rows, weights, count, sum + at);
            at += 4 * TLanes.Count;
        }

        var vectors = (length - at) / TLanes.Count;
        if (vectors == 3)
        {
            AddBlock(3, matrix + at, stride, rows, weights, count, sum + at);
        }
        else if (vectors == 2)
        {
            AddBlock(2, matrix + at, stride, rows, weights, count, sum + at);
        }
        else if (vectors == 1)
        {
            AddBlock(1, matrix + at, stride, rows, weights, count, sum + at);
        }

        for (at += vectors * TLanes.Count; at < length; at++)
        {
            var total = sum[at];
            for (var k = 0; k < count; k++)
            {
                total += weights[k] * matrix[((rows == null ? k : rows[k]) * stride) + at];
            }

            sum[at] = total;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDots(float* matrix, nint stride, float* vector, int length, float* dots, int count)
    {
        var whole = length - (length % TLanes.Count);
        var row = 0;

        // Four rows share each load of the vector, and one horizontal sum.
        for (; row + 4 <= count; row += 4)
        {
            float* r0 = matrix + (row * stride), r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            TVector s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint at = 0; at < whole; at += TLanes.Count)
            {
                var values = TLanes.Load(vector + at);
                s0 = TLanes.MultiplyAdd(values, TLanes.Load(r0 + at), s0);
                s1 = TLanes.MultiplyAdd(values, TLanes.Load(r1 + at), s1);
                s2 = TLanes.MultiplyAdd(values, TLanes.Load(r2 + at), s2);
                s3 = TLanes.MultiplyAdd(values, TLanes.Load(r3 + at), s3);
            }

            (Vector128.Load(dots + row) + TLanes.Sums(s0, s1, s2, s3)).Store(dots + row);
        }

        for (; row < count; row++)
        {
            TVector sum = default;
            for (nint at = 0; at < whole; at += TLanes.Count)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(vector + at), TLanes.Load(matrix + (row * stride) + at), sum);
            }

            dots[row] += TLanes.Sums(sum, sum, sum, sum).ToScalar();
        }

        for (var at = whole; at < length; at++)
        {
            for (row = 0; row < count; row++)
            {
                dots[row] += vector[at] * matrix[(row * stride) + at];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuter(float* matrix, nint stride, float* left, int count, float* right, int length)
    {
        for (var row = 0; row < count; row++, matrix += stride)
        {
            if (left[row] == 0)
            {
                continue;
            }

            var scale = TLanes.Broadcast(left[row]);
            nint at = 0;
            for (; at + TLanes.Count <= length; at += TLanes.Count)
            {
                TLanes.Store(TLanes.MultiplyAdd(scale, TLanes.Load(right + at), TLanes.Load(matrix + at)), matrix + at);
            }

            for (; at < length; at++)
            {
                matrix[at] += left[row] * right[at];
            }
        }
    }

    // Each sum takes its terms in the same order as in AddBlock.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddLongRows(float* matrix, nint stride, int* rows, float* weights, int count, float* sum, nint length)
    {
        var k = 0;
        for (; k + 4 <= count; k += 4)
        {
            float* r0 = RowAt(matrix, stride, rows, k), r1 = RowAt(matrix, stride, rows, k + 1);
            float* r2 = RowAt(matrix, stride, rows, k + 2), r3 = RowAt(matrix, stride, rows, k + 3);
            TVector w0 = TLanes.Broadcast(weights[k]), w1 = TLanes.Broadcast(weights[k + 1]);
            TVector w2 = TLanes.Broadcast(weights[k + 2]), w3 = TLanes.Broadcast(weights[k + 3]);
            for (nint at = 0; at < length; at += TLanes.Count)
            {
                var total = TLanes.MultiplyAdd(w0, TLanes.Load(r0 + at), TLanes.Load(sum + at));
                total = TLanes.MultiplyAdd(w1, TLanes.Load(r1 + at), total);
                total = TLanes.MultiplyAdd(w2, TLanes.Load(r2 + at), total);
                TLanes.Store(TLanes.MultiplyAdd(w3, TLanes.Load(r3 + at), total), sum + at);
            }
        }

        for (; k < count; k++)
        {
            var row = RowAt(matrix, stride, rows, k);
            var weight = TLanes.Broadcast(weights[k]);
            for (nint at = 0; at < length; at += TLanes.Count)
            {
                TLanes.Store(TLanes.MultiplyAdd(weight, TLanes.Load(row + at), TLanes.Load(sum + at)), sum + at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float* RowAt(float* matrix, nint stride, int* rows, nint k) =>
        matrix + ((rows == null ? k : rows[k]) * stride);

    // The sums stay in registers over all rows. Each caller passes a constant for `vectors`, so its tests compile away.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBlock(int vectors, float* matrix, nint stride, int* rows, float* weights, int count, float* sum)
    {
        var s0 = TLanes.Load(sum);
        var s1 = vectors > 1 ? TLanes.Load(sum + (1 * TLanes.Count)) : default;
        var s2 = vectors > 2 ? TLanes.Load(sum + (2 * TLanes.Count)) : default;
        var s3 = vectors > 3 ? TLanes.Load(sum + (3 * TLanes.Count)) : default;
        var s4 = vectors > 4 ? TLanes.Load(sum + (4 * TLanes.Count)) : default;
        var s5 = vectors > 5 ? TLanes.Load(sum + (5 * TLanes.Count)) : default;
        var s6 = vectors > 6 ? TLanes.Load(sum + (6 * TLanes.Count)) : default;
        var s7 = vectors > 7 ? TLanes.Load(sum + (7 * TLanes.Count)) : default;
        for (nint k = 0; k < count; k++)
        {
            var row = RowAt(matrix, stride, rows, k);
            var weight = TLanes.Broadcast(weights[k]);
            s0 = TLanes.MultiplyAdd(weight, TLanes.Load(row), s0);
            s1 = vectors > 1 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (1 * TLanes.Count)), s1) : s1;
            s2 = vectors > 2 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (2 * TLanes.Count)), s2) : s2;
            s3 = vectors > 3 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (3 * TLanes.Count)), s3) : s3;
            s4 = vectors > 4 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (4 * TLanes.Count)), s4) : s4;
            s5 = vectors > 5 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (5 * TLanes.Count)), s5) : s5;
            s6 = vectors > 6 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (6 * TLanes.Count)), s6) : s6;
            s7 = vectors > 7 ? TLanes.MultiplyAdd(weight, TLanes.Load(row + (7 * TLanes.Count)), s7) : s7;
        }

        TLanes.Store(s0, sum);
        if (vectors > 1)
        {
            TLanes.Store(s1, sum + (1 * TLanes.Count));
        }

        if (vectors > 2)
        {
            TLanes.Store(s2, sum + (2 * TLanes.Count));
        }

        if (vectors > 3)
        {
            TLanes.Store(s3, sum + (3 * TLanes.Count));
        }

        if (vectors > 4)
        {
            TLanes.Store(s4, sum + (4 * TLanes.Count));
            TLanes.Store(s5, sum + (5 * TLanes.Count));
            TLanes.Store(s6, sum + (6 * TLanes.Count));
            TLanes.Store(s7, sum + (7 * TLanes.Count));
        }
    }
}
