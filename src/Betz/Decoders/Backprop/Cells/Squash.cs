using System.Numerics;
using System.Runtime.CompilerServices;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>The saturating activation functions, to within 1e-5.</summary>
internal static class Squash
{
    /// <summary>Just short of where the fraction reaches 1.</summary>
    private const float Saturation = 6.25f;

    /// <summary>Lambert's continued fraction, cut after nine terms: one division and no exponential.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Tanh(Vector<float> value)
    {
        var x = Vector.MinNative(new(Saturation), Vector.MaxNative(new(-Saturation), value));
        var s = x * x;
        var above = Horner(Horner(Horner(s + new Vector<float>(990), s, 135135), s, 4729725), s, 34459425);
        var below = Horner(Horner(Horner(Horner(new(45), s, 13860), s, 945945), s, 16216200), s, 34459425);
        return x * above / below;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Sigmoid(Vector<float> value) => Horner(Tanh(0.5f * value), new(0.5f), 0.5f);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Horner(Vector<float> sum, Vector<float> x, float term) =>
        Vector.MultiplyAddEstimate(sum, x, new Vector<float>(term));
}
