using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Betz.Numerics;

internal static class Finite
{
    /// <summary>Whether no value is NaN or infinite; true of an empty span.</summary>
    public static bool All(ReadOnlySpan<float> values) => values.IsEmpty || TensorPrimitives.IsFiniteAll(values);

    /// <summary>Cuts values down to ± a limit, and puts zero in place of NaN.</summary>
    public static void Limit(Span<float> values, float limit)
    {
        var most = new Vector<float>(limit);
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        foreach (ref var vector in vectors)
        {
            vector = Vector.ClampNative(Vector.AndNot(vector, Vector.IsNaN(vector)), -most, most);
        }

        foreach (ref var value in values[(vectors.Length * Vector<float>.Count)..])
        {
            value = float.IsNaN(value) ? 0 : Math.Clamp(value, -limit, limit);
        }
    }
}
