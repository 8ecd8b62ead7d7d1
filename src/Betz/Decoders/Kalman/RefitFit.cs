using System.Numerics.Tensors;
using Betz.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Decoders.Kalman;

/// <summary>
/// Fits z = H v + P p + noise, where p ← λ p + (1 − λ) v is the position. The user sees the cursor, so p is certain: its
/// part of the counts is subtracted, and only the velocity is filtered.
/// </summary>
internal sealed class RefitFit(IReadOnlyList<Stretch> data, KalmanOptions options, double leak)
{
    private const int MostHalvings = 8;

    private readonly int outputs = data[0].Outputs;

    /// <summary>Returns F and K of [v; p] ← F [v; p] + K z.</summary>
    public (Dense Transition, Dense Gain) SteadyState()
    {
        // The first fit takes positions from the targets; the second takes those to which the first filter would have led.
        var first = Fit([.. data.Select(TargetPositions)]);
        return Fit([.. data.Select(stretch => DecodedPositions(stretch, first.Transition, first.Gain))]);
    }

    private static Vector<double> Column(ReadOnlySpan<float> values)
    {
        var widened = new double[values.Length];
        TensorPrimitives.ConvertChecked(values, widened.AsSpan());
        return Vector<double>.Build.Dense(widened);
    }

    private static float[] Floats(Vector<double> values) => [.. values.Select(value => (float)value)];

    // Math.NET's own product hands even one vector to the thread pool, which at every bin costs far more than the sums.
    private static Vector<double> Times(Dense matrix, Vector<double> vector)
    {
        var (entries, product) = (matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray(), new double[matrix.RowCount]);
        for (var column = 0; column < vector.Count; column++)
        {
            var factor = vector[column];
            for (var row = 0; row < product.Length; row++)
            {
                product[row] += entries[(column * product.Length) + row] * factor;
            }
        }

        return Vector<double>.Build.Dense(product);
    }

    private static Stretch Discounted(Stretch stretch, Dense tuning, Vector<double>[] path)
    {
        var inputs = new float[stretch.Inputs.Length];
        for (var bin = 0; bin < path.Length; bin++)
        {
            var explained = Times(tuning, path[bin]).AsArray();
            for (var (channel, at) = (0, bin * stretch.Channels); channel < explained.Length; channel++, at++)
            {
                inputs[at] = (float)(stretch.Inputs[at] - explained[channel]);
            }
        }

        return stretch with { Inputs = inputs };
    }

    private (Dense Transition, Dense Gain) Fit(Vector<double>[][] positions)
    {
        var gram = new GramMatrix((2 * outputs) + data[0].Channels);
        foreach (var (stretch, path) in data.Zip(positions))
        {
            foreach (var bin in Enumerable.Range(0, stretch.Bins).Where(bin => stretch.Valid[bin]))
            {
                gram.Add([.. stretch.Target(bin), .. Floats(path[bin])], stretch.Input(bin));
            }
        }

        var tuning = KalmanFit.Regress(gram, 2 * outputs).Map.SubMatrix(0, data[0].Channels, outputs, outputs);

        // Subtracting a position that the filter itself makes is feedback, which is weakened until it cannot run away.
        for (var halvings = 0; halvings < MostHalvings; halvings++, tuning /= 2)
        {
            var filter = Discounting(tuning, positions);
            if (filter.Transition.Evd().EigenValues.All(value => value.Magnitude < 1))
            {
                return filter;
            }
        }

        return Discounting(tuning * 0, positions);
    }

    private (Dense Transition, Dense Gain) Discounting(Dense tuning, Vector<double>[][] positions)
    {
        var rest = data.Zip(positions, (stretch, path) => Discounted(stretch, tuning, path));
        var (transition, gain) = KalmanFit.SteadyState([.. rest], options);
        var integral = (KalmanFit.Identity(outputs) * (1 - leak)).Append(KalmanFit.Identity(outputs) * leak);
        return ((transition.Append(transition * 0) - (gain * tuning * integral)).Stack(integral), gain.Stack(gain * 0));
    }

    private Vector<double>[] TargetPositions(Stretch stretch)
    {
        var path = new Vector<double>[stretch.Bins];
        path[0] = Vector<double>.Build.Dense(outputs);
        for (var bin = 1; bin < path.Length; bin++)
        {
            path[bin] = (leak * path[bin - 1]) + ((1 - leak) * Column(stretch.Target(bin - 1)));
        }

        return path;
    }

    private Vector<double>[] DecodedPositions(Stretch stretch, Dense transition, Dense gain)
    {
        var (path, state) = (new Vector<double>[stretch.Bins], Vector<double>.Build.Dense(2 * outputs));
        for (var bin = 0; bin < path.Length; bin++)
        {
            state = Times(transition, state) + Times(gain, Column(stretch.Input(bin)));
            path[bin] = state.SubVector(outputs, outputs);
        }

        return path;
    }
}
