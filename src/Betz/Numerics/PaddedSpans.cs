using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Betz.Numerics;

/// <summary>Padded rows seen as whole vectors, so that an element-wise equation is one plain loop.</summary>
internal static class PaddedSpans
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> Vectors(this Span<float> padded)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(padded.Length % Matrix.Alignment, 0);
        return MemoryMarshal.Cast<float, Vector<float>>(padded);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<float>> Vectors(this ReadOnlySpan<float> padded)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(padded.Length % Matrix.Alignment, 0);
        return MemoryMarshal.Cast<float, Vector<float>>(padded);
    }
}
