using System.Numerics.Tensors;

namespace Betz.Numerics;

internal static class Softmax
{
    /// <summary>Turns a few scores into probabilities. Unlike the built-in one, it cannot overflow.</summary>
    public static void Of(ReadOnlySpan<float> scores, Span<float> probabilities)
    {
        var (top, sum) = (TensorPrimitives.Max(scores), 0f);
        for (var c = 0; c < scores.Length; c++)
        {
            sum += probabilities[c] = MathF.Exp(scores[c] - top);
        }

        TensorPrimitives.Divide(probabilities, sum, probabilities);
    }
}
