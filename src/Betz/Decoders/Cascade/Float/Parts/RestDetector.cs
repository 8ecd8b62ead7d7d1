using System.Numerics.Tensors;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>
/// Tells when the target has stood still for long. Steps keep their size however small the errors get, so learning on through a
/// long rest would wear away all that is known of movement.
/// </summary>
internal sealed class RestDetector(DecoderState state, int outputs, BinTiming timing)
{
    /// <summary>Pauses between movements are shorter than this, and are learned whole.</summary>
    public const int StepsLearned = 200;

    /// <summary>In standard deviations: above a tracker's jitter, and below any real movement.</summary>
    private const float Stillness = 0.3f;

    /// <summary>Targets that were never standardised may be tiny, so stillness is also under this share of the largest.</summary>
    private const float ShareOfLargest = 0.1f;

    private const float BiasSteps = 50;

    private readonly float[] anchor = state.Array<float>("rest.anchor", outputs, StateRole.Learning);
    private readonly float[] bias = state.Array<float>("rest.bias", outputs, StateRole.Learning);
    private readonly float[] largest = state.Array<float>("rest.largest", 1, StateRole.Learning);
    private readonly int[] stillFor = state.Indices("rest.bins", 1, timing.Bins(StepsLearned) + 1, StateRole.Learning);
    private readonly int binsLearned = timing.Bins(StepsLearned);

    /// <summary>Whether this bin only prolongs a long rest. One that is decoded wrongly throughout still has a lesson.</summary>
    public bool Observe(ReadOnlySpan<float> target, ReadOnlySpan<float> prediction)
    {
        for (var o = 0; o < bias.Length; o++)
        {
            bias[o] += timing.Pace / BiasSteps * (target[o] - prediction[o] - bias[o]);
        }

        largest[0] = Math.Max(largest[0], TensorPrimitives.Norm(target));
        var reach = Math.Min(Stillness * MathF.Sqrt(bias.Length), ShareOfLargest * largest[0]);
        if (TensorPrimitives.Distance(target, anchor) > reach)
        {
            target.CopyTo(anchor);
            stillFor[0] = 0;
        }

        stillFor[0] = Math.Min(stillFor[0] + 1, binsLearned);
        return stillFor[0] == binsLearned && TensorPrimitives.Norm(bias) <= reach;
    }
}
