using System.Numerics;
using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Decoders.Integer;

/// <summary>Shows a matrix to observers, which take floats. They read weights only for their zeros, and once.</summary>
internal sealed class SynapseView
{
    private readonly Matrix weights;
    private readonly float[] values;

    /// <summary>Shows the first rows of a matrix; any later ones are biases.</summary>
    public SynapseView(ReadOnlySpan<sbyte> matrix, int rows, int columns)
        : this(rows, columns) => Fill(matrix);

    public SynapseView(ReadOnlySpan<short> matrix, int rows, int columns)
        : this(rows, columns) => Fill(matrix);

    private SynapseView(int rows, int columns)
    {
        weights = new Matrix(rows, columns);
        values = new float[rows];
    }

    /// <summary>One value for each input of the matrix, of which <paramref name="one"/> stands for 1.</summary>
    public ReadOnlySpan<float> Real<T>(ReadOnlySpan<T> activity, int one = IntegerSynapses.One)
        where T : IBinaryInteger<T>
    {
        TensorPrimitives.ConvertTruncating<T, float>(activity[..values.Length], values);
        TensorPrimitives.Divide(values, one, values);
        return values;
    }

    /// <summary>The same for signed spikes, whatever their sign.</summary>
    public ReadOnlySpan<float> Counts<T>(ReadOnlySpan<T> activity, int one)
        where T : IBinaryInteger<T>
    {
        TensorPrimitives.Abs(Real(activity, one), values);
        return values;
    }

    public void Show<T>(IActivityObserver observer, ReadOnlySpan<T> activity, int one = IntegerSynapses.One)
        where T : IBinaryInteger<T> => observer.Synapses(weights, Real(activity, one));

    private void Fill<T>(ReadOnlySpan<T> matrix)
        where T : IBinaryInteger<T>
    {
        for (var row = 0; row < weights.Rows; row++)
        {
            TensorPrimitives.ConvertTruncating<T, float>(matrix.Slice(row * weights.Columns, weights.Columns), weights.Row(row));
        }
    }
}
