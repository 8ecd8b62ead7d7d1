using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>The rule as Nallani and Shah state it (Algorithm 1): two traces and an accumulator at every synapse.</summary>
internal sealed class PlainSynapses(DecoderState state, Wiring wiring, Plasticity rule) : Synapses(state, wiring, rule)
{
    private readonly Matrix fastTrace = PerSynapse(state, wiring, "fast_trace");
    private readonly Matrix slowTrace = PerSynapse(state, wiring, "slow_trace");
    private readonly Matrix accumulator = PerSynapse(state, wiring, "accumulator");
    private readonly Matrix norms = state.Matrix($"{wiring.Name}.norms", 1, wiring.Neurons, StateRole.Scratch);

    public override void Accumulate(ReadOnlySpan<float> delta, ReadOnlySpan<float> activity)
    {
        AddHebbianTerm(fastTrace, delta, activity); // eq. 2
        AddHebbianTerm(slowTrace, delta, activity); // eq. 3
    }

    public override void Update()
    {
        var w = Weights.Values.Vectors();
        var fast = fastTrace.Values.Vectors();
        var slow = slowTrace.Values.Vectors();
        var g = accumulator.Values.Vectors();
        var ((fastDecay, slowDecay, mix), rate, momentum) = (Rule.Trace, Rule.FastRate, Rule.Momentum);
        for (var i = 0; i < w.Length; i++)
        {
            var combined = (mix * fast[i]) + ((1 - mix) * slow[i]); // eq. 4
            w[i] += rate * combined;
            g[i] = (momentum * g[i]) + ((1 - momentum) * combined);

            // The decay of eq. 2 and 3 comes ahead of the next step, which may then add a whole batch of terms.
            fast[i] *= fastDecay;
            slow[i] *= slowDecay;
        }

        Work.Add(macs: 7 * Wiring.Synapses, acs: 0, accesses: 8 * Wiring.Synapses);
        if (++Step == Rule.Window)
        {
            Consolidate();
        }

        SumSquares(norms.Values);
        ApplyCap(norms.Values);
    }

    private static Matrix PerSynapse(DecoderState state, Wiring wiring, string name) =>
        state.Matrix($"{wiring.Name}.{name}", wiring.Rows, wiring.Neurons, StateRole.Learning);

    private void AddHebbianTerm(Matrix trace, ReadOnlySpan<float> delta, ReadOnlySpan<float> activity)
    {
        Kernels.AddOuter(trace, activity, delta);
        if (Wiring.HasBias)
        {
            var bias = trace.PaddedRow(Wiring.Inputs);
            TensorPrimitives.Add(bias, delta, bias);
        }
    }

    private void Consolidate()
    {
        var gain = Rule.ConsolidationGain(TensorPrimitives.SumOfSquares(accumulator.Values), Wiring.Rows * Wiring.Neurons);
        TensorPrimitives.MultiplyAdd(accumulator.Values, gain, Weights.Values, Weights.Values);
        Work.Add(macs: 2 * Wiring.Synapses, acs: 0, accesses: 7 * Wiring.Synapses);
        accumulator.Values.Clear();
        fastTrace.Values.Clear();
        slowTrace.Values.Clear();
        Step = 0;
    }
}
