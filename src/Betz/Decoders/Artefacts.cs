using System.Numerics.Tensors;

namespace Betz.Decoders;

/// <summary>Keeps one wild value of a standardised signal from undoing what a decoder has learned.</summary>
internal static class Artefacts
{
    /// <summary>In standard deviations: an artefact is cut down to this. The C twins have the same number.</summary>
    public const int Limit = 12;

    public static void Clip(ReadOnlySpan<float> values, Span<float> clipped) =>
        TensorPrimitives.Clamp(values, -Limit, Limit, clipped);
}
