using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Betz.Numerics;

/// <summary>The loops behind <see cref="Tile"/>, written once for every vector width.</summary>
internal static unsafe class TileKernels<TLanes, TVector>
    where TLanes : IDoubleLanes<TVector>
    where TVector : struct
{
    private const int Size = Tile.Size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(double* left, double* right, int length, double scale, double* tile)
    {
        // Eight columns of sums need the 32 registers that come with 512-bit vectors.
        var columns = TLanes.Count == Vector512<double>.Count ? 8 : 4;
        for (var row = 0; row < Size; row += 3 * TLanes.Count)
        {
            for (var column = 0; column < Size; column += columns)
            {
                AddPatch(left + row, right + column, length, scale, tile + (column * Size) + row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(double* tile, double* triangle)
    {
        for (var column = 0; column < Size; column++)
        {
            var inverse = TLanes.Broadcast(1 / triangle[(column * Size) + column]);
            for (var row = 0; row < Size; row += 3 * TLanes.Count)
            {
                var rest = Triple.Load(tile + (column * Size) + row);
                for (var k = 0; k < column; k++)
                {
                    rest.Add(TLanes.Broadcast(-triangle[(k * Size) + column]), Triple.Load(tile + (k * Size) + row));
                }

                Triple quotient = default;
                quotient.Add(inverse, rest);
                quotient.Store(tile + (column * Size) + row);
            }
        }
    }

    /// <summary>The part of a tile whose sums fit in registers. The compiler drops the branches on the width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddPatch(double* left, double* right, nint length, double scale, double* patch)
    {
        // The patch comes from main memory while its sums are formed.
        for (var at = 0; Sse.IsSupported && TLanes.Count == Vector512<double>.Count && at < 8 * Size; at += TLanes.Count)
        {
            Sse.Prefetch0(patch + at);
        }

        Triple sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        Triple sum4 = default, sum5 = default, sum6 = default, sum7 = default;
        for (var end = left + length; left < end; left += Size, right += Size)
        {
            var values = Triple.Load(left);
            sum0.Add(TLanes.Broadcast(right[0]), values);
            sum1.Add(TLanes.Broadcast(right[1]), values);
            sum2.Add(TLanes.Broadcast(right[2]), values);
            sum3.Add(TLanes.Broadcast(right[3]), values);
            if (TLanes.Count == Vector512<double>.Count)
            {
                sum4.Add(TLanes.Broadcast(right[4]), values);
                sum5.Add(TLanes.Broadcast(right[5]), values);
                sum6.Add(TLanes.Broadcast(right[6]), values);
                sum7.Add(TLanes.Broadcast(right[7]), values);
            }
        }

        var scales = TLanes.Broadcast(scale);
        sum0.AddTo(patch, scales);
        sum1.AddTo(patch + Size, scales);
        sum2.AddTo(patch + (2 * Size), scales);
        sum3.AddTo(patch + (3 * Size), scales);
        if (TLanes.Count == Vector512<double>.Count)
        {
            sum4.AddTo(patch + (4 * Size), scales);
            sum5.AddTo(patch + (5 * Size), scales);
            sum6.AddTo(patch + (6 * Size), scales);
            sum7.AddTo(patch + (7 * Size), scales);
        }
    }

    /// <summary>Three vectors down a column.</summary>
    private struct Triple
    {
        private TVector v0, v1, v2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Triple Load(double* source) => new()
        {
            v0 = TLanes.Load(source),
            v1 = TLanes.Load(source + TLanes.Count),
            v2 = TLanes.Load(source + (2 * TLanes.Count)),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TVector scale, in Triple values)
        {
            v0 = TLanes.MultiplyAdd(scale, values.v0, v0);
            v1 = TLanes.MultiplyAdd(scale, values.v1, v1);
            v2 = TLanes.MultiplyAdd(scale, values.v2, v2);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(double* destination, TVector scale)
        {
            var total = Load(destination);
            total.Add(scale, this);
            total.Store(destination);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(double* destination)
        {
            TLanes.Store(v0, destination);
            TLanes.Store(v1, destination + TLanes.Count);
            TLanes.Store(v2, destination + (2 * TLanes.Count));
        }
    }
}
