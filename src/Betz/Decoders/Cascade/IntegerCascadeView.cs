using System.Numerics.Tensors;
using Betz.Numerics;
using static Betz.Decoders.Cascade.IntegerCascadeFrame;

namespace Betz.Decoders.Cascade;

/// <summary>Shows the integer predictor to observers, which take floats. They read weights only for their zeros, and once.</summary>
internal sealed class IntegerCascadeView(IntegerCascadeFrame frame, IntegerCascadeNetwork<sbyte> network, short[] input)
{
    private readonly Matrix[] weights = [.. Enumerable.Range(0, Matrices).Select(m => Copy(frame, network, m))];
    private readonly float[] values = new float[frame.Rows.Max()];

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(weights[Mixing], Real(input, 0));
        observer.Synapses(weights[First], Real(network.Features.AsSpan(..^1), 0));
        observer.Spikes(Real(network.Spikes.AsSpan(..^1), SpikeBits));
        observer.Synapses(weights[Second], Real(network.Spikes.AsSpan(..^1), SpikeBits));
        observer.Spikes(Real(network.Traces.AsSpan(0, frame.Columns[Second]), TraceBits));
        observer.Synapses(weights[Readout], Real(network.Traces.AsSpan(..^1), TraceBits));
        observer.Integrators(frame.Columns[Readout] - 1);
    }

    private static Matrix Copy(IntegerCascadeFrame frame, IntegerCascadeNetwork<sbyte> network, int m)
    {
        var copy = new Matrix(frame.Rows[m], frame.Columns[m]);
        for (var row = 0; row < copy.Rows; row++)
        {
            TensorPrimitives.ConvertTruncating<sbyte, float>(network.Matrix(m).Slice(row * copy.Columns, copy.Columns), copy.Row(row));
        }

        return copy;
    }

    private Span<float> Real(ReadOnlySpan<short> whole, int bits)
    {
        var real = values.AsSpan(0, whole.Length);
        TensorPrimitives.ConvertTruncating(whole, real);
        TensorPrimitives.Divide(real, 1 << bits, real);
        return real;
    }
}
