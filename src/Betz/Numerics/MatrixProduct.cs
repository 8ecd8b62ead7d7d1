using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Betz.Numerics;

/// <summary>Matrix-matrix products. The sum must not overlap a factor.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>A panel of the right factor this deep stays in the first-level cache while all rows pass over it.</summary>
    private const int PanelDepth = 64;

    private const int TileRows = 4;

    /// <summary>sum += left · right.</summary>
    public static void Add(RowBlock left, RowBlock right, RowBlock sum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((left.Count, left.Matrix.Columns), (sum.Count, right.Count));
        Add(left, left.Matrix.Stride, 1, right, sum);
    }

    /// <summary>sum += leftᵀ · right.</summary>
    public static void AddTransposed(RowBlock left, RowBlock right, RowBlock sum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((left.Matrix.Columns, left.Count), (sum.Count, right.Count));
        Add(left, 1, left.Matrix.Stride, right, sum);
    }

    private static void Add(RowBlock left, int rowStep, int depthStep, RowBlock right, RowBlock sum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Matrix.Columns, sum.Matrix.Columns);
        var stride = sum.Matrix.Stride;
        fixed (float* a = left.Values, b = right.Values, c = sum.Values)
        {
            for (var k = 0; k < right.Count; k += PanelDepth)
            {
                var depth = Math.Min(PanelDepth, right.Count - k);
                var panel = new Panel(rowStep, depthStep, sum.Count, depth, stride);
                if (Vector512.IsHardwareAccelerated)
                {
                    AddPanel<WideLanes, Vector512<float>>(panel, a + ((nint)k * depthStep), b + ((nint)k * stride), c);
                }
                else
                {
                    AddPanel<PortableLanes, Vector<float>>(panel, a + ((nint)k * depthStep), b + ((nint)k * stride), c);
                }
            }
        }
    }

    private static void AddPanel<TLanes, TVector>(in Panel panel, float* left, float* right, float* sum)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // Sixteen sums need the 32 registers that come with 512-bit vectors.
        var column = 0;
        for (; TLanes.Count == Matrix.Alignment && column + (4 * TLanes.Count) <= panel.Stride; column += 4 * TLanes.Count)
        {
            AddTiles<TLanes, TVector, Four>(panel, left, right + column, sum + column);
        }

        for (; column + (2 * TLanes.Count) <= panel.Stride; column += 2 * TLanes.Count)
        {
            AddTiles<TLanes, TVector, Two>(panel, left, right + column, sum + column);
        }

        if (column < panel.Stride)
        {
            AddTiles<TLanes, TVector, One>(panel, left, right + column, sum + column);
        }
    }

    /// <summary>Sums tiles of four rows in registers. The compiler drops the branches on the tile's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTiles<TLanes, TVector, TWidth>(in Panel panel, float* left, float* right, float* sum)
        where TLanes : ILanes<TVector>
        where TVector : struct
        where TWidth : struct
    {
        var (stride, depthStep, last) = (panel.Stride, panel.DepthStep, panel.Rows - 1);
        for (var row = 0; row <= last; row += TileRows)
        {
            // Past the end the last row is computed again, and stored again with the same values.
            nint row1 = Math.Min(row + 1, last), row2 = Math.Min(row + 2, last), row3 = Math.Min(row + 3, last);
            float* a0 = left + (row * panel.RowStep), a1 = left + (row1 * panel.RowStep);
            float* a2 = left + (row2 * panel.RowStep), a3 = left + (row3 * panel.RowStep);
            float* c0 = sum + (row * stride), c1 = sum + (row1 * stride), c2 = sum + (row2 * stride), c3 = sum + (row3 * stride);
            var sum0 = TileRow<TLanes, TVector, TWidth>.Load(c0);
            var sum1 = TileRow<TLanes, TVector, TWidth>.Load(c1);
            var sum2 = TileRow<TLanes, TVector, TWidth>.Load(c2);
            var sum3 = TileRow<TLanes, TVector, TWidth>.Load(c3);
            var b = right;
            for (nint at = 0, end = panel.Depth * depthStep; at < end; at += depthStep, b += stride)
            {
                var factors = TileRow<TLanes, TVector, TWidth>.Load(b);
                sum0.Add(TLanes.Broadcast(a0[at]), factors);
                sum1.Add(TLanes.Broadcast(a1[at]), factors);
                sum2.Add(TLanes.Broadcast(a2[at]), factors);
                sum3.Add(TLanes.Broadcast(a3[at]), factors);
            }

            sum0.Store(c0);
            sum1.Store(c1);
            sum2.Store(c2);
            sum3.Store(c3);
        }
    }

    private readonly record struct Panel(nint RowStep, nint DepthStep, int Rows, int Depth, nint Stride);

    /// <summary>One, two or four vectors side by side.</summary>
    private struct TileRow<TLanes, TVector, TWidth>
        where TLanes : ILanes<TVector>
        where TVector : struct
        where TWidth : struct
    {
        private TVector v0, v1, v2, v3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static TileRow<TLanes, TVector, TWidth> Load(float* source)
        {
            TileRow<TLanes, TVector, TWidth> row = default;
            row.v0 = TLanes.Load(source);
            if (typeof(TWidth) != typeof(One))
            {
                row.v1 = TLanes.Load(source + TLanes.Count);
            }

            if (typeof(TWidth) == typeof(Four))
            {
                row.v2 = TLanes.Load(source + (2 * TLanes.Count));
                row.v3 = TLanes.Load(source + (3 * TLanes.Count));
            }

            return row;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TVector scale, in TileRow<TLanes, TVector, TWidth> row)
        {
            v0 = TLanes.MultiplyAdd(scale, row.v0, v0);
            if (typeof(TWidth) != typeof(One))
            {
                v1 = TLanes.MultiplyAdd(scale, row.v1, v1);
            }

            if (typeof(TWidth) == typeof(Four))
            {
                v2 = TLanes.MultiplyAdd(scale, row.v2, v2);
                v3 = TLanes.MultiplyAdd(scale, row.v3, v3);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* destination)
        {
            TLanes.Store(v0, destination);
            if (typeof(TWidth) != typeof(One))
            {
                TLanes.Store(v1, destination + TLanes.Count);
            }

            if (typeof(TWidth) == typeof(Four))
            {
                TLanes.Store(v2, destination + (2 * TLanes.Count));
                TLanes.Store(v3, destination + (3 * TLanes.Count));
            }
        }
    }

    private struct One;

    private struct Two;

    private struct Four;
}
