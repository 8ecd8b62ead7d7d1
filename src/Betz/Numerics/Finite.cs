using System.Numerics.Tensors;

namespace Betz.Numerics;

internal static class Finite
{
    /// <summary>Whether no value is NaN or infinite; true of an empty span.</summary>
    public static bool All(ReadOnlySpan<float> values) => values.IsEmpty || TensorPrimitives.IsFiniteAll(values);
}
