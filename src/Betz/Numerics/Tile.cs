using System.Runtime.Intrinsics;
using Portable = Betz.Numerics.TileKernels<Betz.Numerics.PortableDoubleLanes, System.Numerics.Vector<double>>;
using Wide = Betz.Numerics.TileKernels<Betz.Numerics.WideDoubleLanes, System.Runtime.Intrinsics.Vector512<double>>;

namespace Betz.Numerics;

/// <summary>Arithmetic on one square of <see cref="Strips"/>, at the widest accelerated vector size.</summary>
internal static unsafe class Tile
{
    /// <summary>Three of the widest vectors.</summary>
    public const int Size = 24;

    /// <summary>tile += scale · left · rightᵀ, where each factor is the same number of columns of a strip.</summary>
    public static void AddProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right, double scale, Span<double> tile)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Length, left.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(tile.Length, Size * Size);
        fixed (double* a = left, b = right, c = tile)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Wide.AddProduct(a, b, left.Length, scale, c);
            }
            else
            {
                Portable.AddProduct(a, b, left.Length, scale, c);
            }
        }
    }

    /// <summary>tile ← tile · L⁻ᵀ, where L is the lower triangle of another tile.</summary>
    public static void Divide(Span<double> tile, ReadOnlySpan<double> triangle)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(tile.Length, Size * Size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(triangle.Length, Size * Size);
        fixed (double* values = tile, divisor = triangle)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Wide.Divide(values, divisor);
            }
            else
            {
                Portable.Divide(values, divisor);
            }
        }
    }
}
