using System.Numerics;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>One running mean square of the error per neuron, so that every neuron learns at the same pace.</summary>
internal sealed class ErrorScale(DecoderState state, string name, int neurons, float pace)
{
    /// <summary>A mean is taken over about this many learning steps.</summary>
    public const int StepsPerMean = 500;

    /// <summary>Added for each channel to the size of a mixing's input, so that a near-silent bin gets no huge step.</summary>
    public const float InputFloor = 0.05f;

    private const float ShareOfOneStep = 1f / StepsPerMean;
    private const float Least = 1e-20f;

    private readonly Matrix meanSquares = state.Matrix($"error_scale.{name}", 1, neurons, StateRole.Learning);
    private readonly float[] seen = state.Array<float>($"error_scale.{name}.seen", 1, StateRole.Learning);

    /// <summary>Takes in padded errors, then divides each by its root mean square and multiplies it by a factor.</summary>
    public void Normalise(Span<float> errors, float factor)
    {
        var share = NextShare();
        var error = errors.Vectors();
        var meanSquare = meanSquares.Values.Vectors();
        for (var i = 0; i < error.Length; i++)
        {
            meanSquare[i] = Vector.MaxNative(meanSquare[i] + (share * ((error[i] * error[i]) - meanSquare[i])), new(Least));
            error[i] *= new Vector<float>(factor) / Vector.SquareRoot(meanSquare[i]);
        }
    }

    /// <summary>For a scale that all neurons share: takes in their mean square and returns one over the running root.</summary>
    public float InverseRms(float square)
    {
        ref var meanSquare = ref meanSquares[0, 0];
        meanSquare = Math.Max(meanSquare + (NextShare() * (square - meanSquare)), Least);
        return 1 / MathF.Sqrt(meanSquare);
    }

    // A plain mean until the running one has enough behind it. A float count stops growing, and never wraps.
    private float NextShare() => Math.Max(pace * ShareOfOneStep, 1 / ++seen[0]);
}
