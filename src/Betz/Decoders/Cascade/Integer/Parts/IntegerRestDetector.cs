using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary><see cref="RestDetector"/> in integers. It compares mean squares in Q22, and so needs no root.</summary>
internal sealed class IntegerRestDetector(IntegerLayout layout, int outputs, BinTiming timing)
{
    private const int StepsLearned = RestDetector.StepsLearned;

    /// <summary>0.3 standard deviations, squared.</summary>
    private const int Stillness = 377_487;

    private readonly int binsLearned = layout.Size("REST_BINS", timing.Bins(StepsLearned));
    private readonly short[] anchor = layout.Array<short>("rest_anchor", outputs, StateRole.Learning);

    // In Q19.
    private readonly int[] bias = layout.Array<int>("rest_bias", outputs, StateRole.Learning);
    private readonly int[] largest = layout.Array<int>("rest_largest", 1, StateRole.Learning);
    private readonly int[] stillFor = layout.Indices("rest_still_for", 1, timing.Bins(StepsLearned) + 1, StateRole.Learning);

    /// <summary>Whether this bin, whose target has the given mean square, only prolongs a long rest.</summary>
    public bool Observe(ReadOnlySpan<short> target, ReadOnlySpan<short> prediction, int power)
    {
        var (moved, biased, biasShare) = (0L, 0L, Inverse((ulong)binsLearned, 2));
        for (var o = 0; o < outputs; o++)
        {
            var miss = (target[o] - prediction[o]) * 256L;
            bias[o] = Saturate32((long)bias[o] + Scale(miss - bias[o], biasShare));
            biased += Shift((long)bias[o] * bias[o], 16);
            moved += (long)(target[o] - anchor[o]) * (target[o] - anchor[o]);
        }

        largest[0] = Math.Max(largest[0], power);
        var reach = (long)outputs * Math.Min(Stillness, largest[0] / 100);
        if (moved > reach)
        {
            target.CopyTo(anchor);
            stillFor[0] = 0;
        }

        stillFor[0] = Math.Min(stillFor[0] + 1, binsLearned);
        return stillFor[0] == binsLearned && biased <= reach;
    }
}
