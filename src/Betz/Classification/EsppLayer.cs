using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Classification;

/// <summary>How a sequence stands to the one before it; the value is the rule's y.</summary>
internal enum Pairing
{
    OtherClass = -1,
    None = 0,
    SameClass = 1,
}

/// <summary>LIF neurons that learn by echo-state predictive plasticity (Graf et al. 2024), with adaptive thresholds.</summary>
internal sealed class EsppLayer
{
    /// <summary>How far a threshold moves after a sequence, in its logarithm, per unit of relative excess activity.</summary>
    private const float ThresholdRate = 0.01f;

    /// <summary>The surrogate slope falls to half at a third of a threshold from it.</summary>
    private const float Sharpness = 3;

    private readonly EsppOptions options;
    private readonly float[] thresholds, membranes, spikes, echo, factors, traces, centred;

    public EsppLayer(int channels, EsppOptions options, Rng rng)
    {
        this.options = options;
        Weights = new Matrix(channels, options.Neurons);
        rng.FillUniform(Weights, 3 / Math.Sqrt(channels));
        (thresholds, membranes, spikes, echo, factors, Counts) = (Row(), Row(), Row(), Row(), Row(), Row());
        (traces, centred) = (new float[channels], new float[channels]);
        Array.Fill(thresholds, 1);

        float[] Row() => new float[Weights.Stride];
    }

    public Matrix Weights { get; }

    /// <summary>Each neuron's spikes in the last sequence, padded.</summary>
    public float[] Counts { get; }

    /// <summary>
    /// Runs a sequence from rest. Given a pairing, it learns at each step against the echo of the last one settled.
    /// </summary>
    public void Run(ReadOnlySpan<float> sequence, Pairing pairing = Pairing.None)
    {
        Array.Clear(membranes);
        Array.Clear(Counts);
        Array.Clear(traces);
        for (var at = 0; at < sequence.Length; at += traces.Length)
        {
            var input = sequence.Slice(at, traces.Length);
            TensorPrimitives.Multiply(membranes, (float)options.Decay, membranes);
            Kernels.AddRows(Weights, input, membranes);
            for (var n = 0; n < options.Neurons; n++)
            {
                spikes[n] = membranes[n] > thresholds[n] ? 1 : 0;
            }

            if (pairing != Pairing.None)
            {
                Learn(input, (int)pairing);
            }

            for (var n = 0; n < options.Neurons; n++)
            {
                membranes[n] -= thresholds[n] * spikes[n];
                Counts[n] += spikes[n];
            }
        }
    }

    /// <summary>Makes the last sequence the echo, and moves each threshold towards the wanted activity.</summary>
    public void Settle(int steps)
    {
        TensorPrimitives.Divide(Counts, Math.Max(1, TensorPrimitives.Sum<float>(Counts)), echo);
        for (var n = 0; n < options.Neurons; n++)
        {
            var excess = (Counts[n] / steps / (float)options.Activity) - 1;
            thresholds[n] = Math.Max(1e-3f, thresholds[n] * MathF.Exp(ThresholdRate * excess));
        }
    }

    // Loss max(0, c_y · i − y · s·p); while it is positive, ΔW = η y (p ⊙ surrogate) ⊗ input trace.
    private void Learn(ReadOnlySpan<float> input, int y)
    {
        TensorPrimitives.MultiplyAdd(traces, (float)options.Decay, input, traces);
        var meanInput = TensorPrimitives.Sum(input) / input.Length;
        var margin = y > 0 ? options.SameMargin : -options.OtherMargin;
        if (meanInput <= options.LeastInput || (margin * meanInput) - (y * TensorPrimitives.Dot<float>(spikes, echo)) <= 0)
        {
            return;
        }

        for (var n = 0; n < options.Neurons; n++)
        {
            var distance = Sharpness * ((membranes[n] / thresholds[n]) - 1);
            factors[n] = (float)options.Rate * y * echo[n] / (1 + (distance * distance));
        }

        // Uncentred, the rule raises all weights alike, until every neuron only follows the total input.
        TensorPrimitives.Subtract(traces, TensorPrimitives.Average<float>(traces), centred);
        Kernels.AddOuter(Weights, centred, factors);
    }
}
