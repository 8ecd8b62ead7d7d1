using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.LocalLearning;

/// <summary>
/// H and G (equation 13): each synapse's ∂S/∂W through the readout's kernel. They are advanced, and the weights stepped, in one
/// sweep. A trace that would forget everything within a bin is not kept.
/// </summary>
internal sealed unsafe class SynapseTraces(DecoderState state, string name, Matrix weights, DoubleFilter kernel)
{
    private readonly Matrix? h = kernel.SynapseDecay > 0 ? Trace(state, $"{name}.h", weights) : null;
    private readonly Matrix? g = kernel.Integrates ? Trace(state, $"{name}.g", weights) : null;

    /// <summary>
    /// H ← α H + P sensitivityᵀ, G ← β G + H, then W += G · step. The sensitivities include the kernel's gains; they and the
    /// steps are padded rows, and the sensitivities may be overwritten.
    /// </summary>
    public void Advance(ReadOnlySpan<float> presynaptic, Span<float> sensitivities, ReadOnlySpan<float> steps)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sensitivities.Length, weights.Stride);
        ArgumentOutOfRangeException.ThrowIfNotEqual(steps.Length, weights.Stride);
        if (g is null)
        {
            TensorPrimitives.Multiply(sensitivities, steps, sensitivities);
            Kernels.AddOuter(weights, presynaptic, sensitivities);
            return;
        }

        fixed (float* sensitivity = sensitivities, step = steps, beta = kernel.MembraneDecays)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Sweep<WideLanes, Vector512<float>>(presynaptic, sensitivity, step, beta);
            }
            else
            {
                Sweep<PortableLanes, Vector<float>>(presynaptic, sensitivity, step, beta);
            }
        }

        var (synapses, matrices) = ((long)weights.Rows * weights.Columns, h is null ? 2 : 3);
        Work.Add(macs: (matrices + 1) * synapses, acs: 0, accesses: 2 * matrices * synapses);
    }

    private static Matrix Trace(DecoderState state, string name, Matrix weights) =>
        state.Matrix(name, weights.Rows, weights.Columns, StateRole.Eligibility);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep<TLanes, TVector>(ReadOnlySpan<float> presynaptic, float* sensitivity, float* step, float* beta)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        var alpha = TLanes.Broadcast(kernel.SynapseDecay);
        nint stride = weights.Stride;
        for (var row = 0; row < weights.Rows; row++)
        {
            var p = TLanes.Broadcast(presynaptic[row]);
            float* wRow = weights.RowPointer(row), gRow = g!.RowPointer(row), hRow = h is null ? null : h.RowPointer(row);
            for (nint at = 0; at < stride; at += TLanes.Count)
            {
                var trace = TLanes.MultiplyAdd(p, TLanes.Load(sensitivity + at), default);
                if (hRow != null)
                {
                    trace = TLanes.MultiplyAdd(alpha, TLanes.Load(hRow + at), trace);
                    TLanes.Store(trace, hRow + at);
                }

                trace = TLanes.MultiplyAdd(TLanes.Load(beta + at), TLanes.Load(gRow + at), trace);
                var weight = TLanes.MultiplyAdd(TLanes.Load(step + at), trace, TLanes.Load(wRow + at));
                TLanes.Store(trace, gRow + at);
                TLanes.Store(weight, wRow + at);
            }
        }
    }
}
