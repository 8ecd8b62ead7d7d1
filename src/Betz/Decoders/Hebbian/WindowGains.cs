using System.Numerics.Tensors;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>
/// How much of the Hebbian term of each step of a window has reached the weights, a(n) = η Σₘ c(m), and the accumulator,
/// g(n) = (1 − μ) Σₘ μⁿ⁻ᵐ c(m), where n is the term's age, m runs from 0 to n and c is the combined trace's decay.
/// </summary>
internal sealed class WindowGains
{
    // Oldest first, so that the tail of a table lines up with the steps made so far.
    private readonly float[] inWeights;
    private readonly float[] inAccumulator;

    public WindowGains(DecoderState state, string name, Plasticity rule)
    {
        inWeights = state.Array<float>($"{name}.weight_gains", rule.Window, StateRole.Scratch);
        inAccumulator = state.Array<float>($"{name}.accumulator_gains", rule.Window, StateRole.Scratch);
        double a = 0, g = 0;
        for (var age = 0; age < rule.Window; age++)
        {
            var c = rule.Trace.After(age);
            a += rule.FastRate * c;
            g = (rule.Momentum * g) + ((1.0 - rule.Momentum) * c);

            // Flushed to zero well before its products could be denormal, and slow.
            (inWeights[^(age + 1)], inAccumulator[^(age + 1)]) = ((float)a, g < 1e-15 ? 0 : (float)g);
        }
    }

    /// <summary>The most of any term that the fast updates of one window can add.</summary>
    public float Greatest => inWeights[0];

    /// <summary>Each step's share in the accumulator at the end of the window.</summary>
    public ReadOnlySpan<float> Consolidated => inAccumulator;

    /// <summary>Each step's share in the weights after some steps.</summary>
    public ReadOnlySpan<float> After(int steps) => inWeights.AsSpan(inWeights.Length - steps);

    /// <summary>What each step's share in the weights grew by between two counts of steps.</summary>
    public void Between(int earlier, int later, Span<float> gains)
    {
        After(later).CopyTo(gains);
        if (earlier > 0)
        {
            TensorPrimitives.Subtract(gains[..earlier], After(earlier), gains[..earlier]);
        }
    }
}
