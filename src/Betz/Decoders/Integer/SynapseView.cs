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
    {
        (weights, values) = (new Matrix(rows, columns), new float[rows]);
        for (var row = 0; row < weights.Rows; row++)
        {
            var whole = matrix.Slice(row * weights.Columns, weights.Columns);
            TensorPrimitives.ConvertTruncating<sbyte, float>(whole, weights.Row(row));
        }
    }

    /// <summary>One value for each input of the matrix, of which <paramref name="one"/> stands for 1.</summary>
    public ReadOnlySpan<float> Real<T>(T[] activity, int one = IntegerSynapses.One)
        where T : IBinaryInteger<T>
    {
        TensorPrimitives.ConvertTruncating<T, float>(activity.AsSpan(0, values.Length), values);
        TensorPrimitives.Divide(values, one, values);
        return values;
    }

    public void Show<T>(IActivityObserver observer, T[] activity, int one = IntegerSynapses.One)
        where T : IBinaryInteger<T> => observer.Synapses(weights, Real(activity, one));
}
