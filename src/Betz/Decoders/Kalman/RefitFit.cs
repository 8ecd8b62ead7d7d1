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

    private static Vector<double> Column(ReadOnlySpan<float> values) =>
        Vector<double>.Build.Dense(Array.ConvertAll(values.ToArray(), value => (double)value));

    private static float[] Floats(Vector<double> values) => [.. values.Select(value => (float)value)];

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
        var rest = data.Zip(positions, (stretch, path) => stretch with
        {
            Inputs = [.. path.SelectMany((position, bin) => Floats(Column(stretch.Input(bin)) - (tuning * position)))],
        });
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
            state = (transition * state) + (gain * Column(stretch.Input(bin)));
            path[bin] = state.SubVector(outputs, outputs);
        }

        return path;
    }
}
