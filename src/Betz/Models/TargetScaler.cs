using Betz.Numerics;
using Betz.State;

namespace Betz.Models;

/// <summary>Converts between the targets' own units and the standardised ones in which decoders work.</summary>
internal sealed class TargetScaler
{
    /// <summary>In standard deviations: a wild label is cut down to this before it can overflow anything.</summary>
    private const float Limit = 1e3f;

    private readonly float[] mean;
    private readonly float[] spread;
    private readonly byte[] fitted;

    public TargetScaler(DecoderState state, int outputs)
    {
        mean = state.Array<float>("target_mean", outputs, StateRole.Weights);
        spread = state.Array<float>("target_spread", outputs, StateRole.Weights);
        fitted = state.Array<byte>("target_fitted", 1, StateRole.Learning);
        Array.Fill(spread, 1);
    }

    public bool IsFitted => fitted[0] != 0;

    public void Fit(Moments[] targets)
    {
        // A target that never changed may yet do so. Until then, a spread of 1 could make its output's noise dwarf the others.
        var least = 1f;
        foreach (var target in targets)
        {
            least = (float)target.Spread is > 0 and var own ? Math.Min(least, own) : least;
        }

        for (var o = 0; o < targets.Length; o++)
        {
            (mean[o], spread[o]) = ((float)targets[o].Mean, (float)targets[o].Spread is > 0 and var own ? own : least);
        }

        fitted[0] = 1;
    }

    /// <summary>Standardises one target. A missing value counts as the mean; the result is false if there was one.</summary>
    public bool Scale(ReadOnlySpan<float> target, Span<float> scaled)
    {
        for (var o = 0; o < target.Length; o++)
        {
            scaled[o] = float.IsFinite(target[o]) ? Math.Clamp((target[o] - mean[o]) / spread[o], -Limit, Limit) : 0;
        }

        return Finite.All(target);
    }

    /// <summary>What <see cref="ToUnits"/> does to one output.</summary>
    public (float Gain, float Offset) LineOf(int output) => (spread[output], mean[output]);

    public void ToUnits(Span<float> output)
    {
        for (var o = 0; o < output.Length; o++)
        {
            output[o] = (output[o] * spread[o]) + mean[o];
        }
    }
}
