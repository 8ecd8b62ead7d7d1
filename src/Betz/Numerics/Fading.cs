using System.Numerics;
using System.Runtime.CompilerServices;

namespace Betz.Numerics;

/// <summary>Decaying values, kept out of the denormal numbers, which are slow.</summary>
internal static class Fading
{
    /// <summary>Far below any signal, and a product of two such values is still a normal number.</summary>
    public const float Negligible = 1e-12f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Cut(Vector<float> value) => value & Vector.GreaterThan<float>(Vector.Abs(value), new(Negligible));

    /// <summary>trace ← decay · trace + gain · input, on padded rows.</summary>
    public static void Follow(Span<float> traces, float decay, float gain, ReadOnlySpan<float> inputs)
    {
        var trace = traces.Vectors();
        var input = inputs.Vectors();
        for (var i = 0; i < trace.Length; i++)
        {
            trace[i] = Cut((decay * trace[i]) + (gain * input[i]));
        }
    }
}
