using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Betz.Numerics;

/// <summary>
/// The loops behind those of <see cref="Kernels"/> that do the work of several in one pass over a padded matrix, for one vector
/// width. They check nothing. Four rows go together, and share each load of a vector.
/// </summary>
internal static unsafe class UpdateKernels<TLanes, TVector>
    where TLanes : ILanes<TVector>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDotsThenOuter(
        float* matrix, nint stride, float* vector, float* dots, float* left, float* right, int count)
    {
        var row = 0;
        for (; row + 4 <= count; row += 4)
        {
            float* r0 = matrix + (row * stride), r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            TVector l0 = TLanes.Broadcast(left[row]), l1 = TLanes.Broadcast(left[row + 1]);
            TVector l2 = TLanes.Broadcast(left[row + 2]), l3 = TLanes.Broadcast(left[row + 3]);
            TVector s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint at = 0; at < stride; at += TLanes.Count)
            {
                TVector values = TLanes.Load(vector + at), steps = TLanes.Load(right + at);
                s0 = TLanes.MultiplyAdd(values, Exchange(r0 + at, l0, steps), s0);
                s1 = TLanes.MultiplyAdd(values, Exchange(r1 + at, l1, steps), s1);
                s2 = TLanes.MultiplyAdd(values, Exchange(r2 + at, l2, steps), s2);
                s3 = TLanes.MultiplyAdd(values, Exchange(r3 + at, l3, steps), s3);
            }

            (Vector128.Load(dots + row) + TLanes.Sums(s0, s1, s2, s3)).Store(dots + row);
        }

        var rest = matrix + (row * stride);
        RowKernels<TLanes, TVector>.AddDots(rest, stride, vector, (int)stride, dots + row, count - row);
        RowKernels<TLanes, TVector>.AddOuter(rest, stride, left + row, count - row, right, (int)stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuters(Matrix matrix, Matrix lefts, Matrix rights, float scale)
    {
        nint stride = matrix.Stride, leftStride = lefts.Stride;
        var (terms, factor) = (lefts.Rows, TLanes.Broadcast(scale));
        for (var row = 0; row < matrix.Rows; row += 4)
        {
            // Past the last row, the last is worked out again from the same values.
            var last = matrix.Rows - 1 - row;
            nint k1 = Math.Min(1, last), k2 = Math.Min(2, last), k3 = Math.Min(3, last);
            float* r0 = matrix.RowPointer(row), r1 = r0 + (k1 * stride), r2 = r0 + (k2 * stride), r3 = r0 + (k3 * stride);
            for (nint at = 0; at < stride; at += TLanes.Count)
            {
                TVector w0 = TLanes.Load(r0 + at), w1 = TLanes.Load(r1 + at);
                TVector w2 = TLanes.Load(r2 + at), w3 = TLanes.Load(r3 + at);
                float* left = lefts.Pointer + row, right = rights.Pointer + at;
                for (var j = 0; j < terms; j++, left += leftStride, right += stride)
                {
                    var steps = TLanes.Load(right);
                    w0 = TLanes.MultiplyAdd(TLanes.Broadcast(left[0]), steps, w0);
                    w1 = TLanes.MultiplyAdd(TLanes.Broadcast(left[k1]), steps, w1);
                    w2 = TLanes.MultiplyAdd(TLanes.Broadcast(left[k2]), steps, w2);
                    w3 = TLanes.MultiplyAdd(TLanes.Broadcast(left[k3]), steps, w3);
                }

                TLanes.Store(TLanes.Multiply(w0, factor), r0 + at);
                TLanes.Store(TLanes.Multiply(w1, factor), r1 + at);
                TLanes.Store(TLanes.Multiply(w2, factor), r2 + at);
                TLanes.Store(TLanes.Multiply(w3, factor), r3 + at);
            }
        }
    }

    /// <summary>Adds left · right to the weights, and returns them as they were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Exchange(float* weights, TVector left, TVector right)
    {
        var before = TLanes.Load(weights);
        TLanes.Store(TLanes.MultiplyAdd(left, right, before), weights);
        return before;
    }
}
