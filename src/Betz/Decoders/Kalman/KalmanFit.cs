using Betz.Numerics;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Decoders.Kalman;

/// <summary>
/// The maximum-likelihood fit of x′ = A x + noise and z = H x + noise (Wu et al. 2006), run to its steady state.
/// </summary>
internal static class KalmanFit
{
    private const double StillTargetsAgility = 0.05;
    private const int MostIterations = 10_000;

    /// <summary>Returns F and K of the filter x ← F x + K z.</summary>
    public static (Dense Transition, Dense Gain) SteadyState(IReadOnlyList<Stretch> data, KalmanOptions options)
    {
        var (channels, outputs) = (data[0].Channels, data[0].Outputs);
        var (moves, tunings) = (new GramMatrix(2 * outputs), new GramMatrix(outputs + channels));
        var hasMoved = false;
        foreach (var stretch in data)
        {
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                if (stretch.Valid[bin])
                {
                    tunings.Add(stretch.Target(bin), stretch.Input(bin));
                    if (bin > 0 && stretch.Valid[bin - 1])
                    {
                        moves.Add(stretch.Target(bin - 1), stretch.Target(bin));
                        hasMoved |= !stretch.Target(bin).SequenceEqual(stretch.Target(bin - 1));
                    }
                }
            }
        }

        var (move, moveNoise) = Regress(moves, outputs);
        var (tuning, noise) = Regress(tunings, outputs);
        noise += Identity(channels) * ((options.Shrinkage * noise.Trace() / channels) + 1e-9);

        // Targets that change only between trials would make a filter that never moves from its start.
        moveNoise += Identity(outputs) * (options.Agility + (hasMoved ? 1e-9 : StillTargetsAgility));

        // The information form inverts only outputs x outputs matrices inside the loop.
        var weigh = noise.Cholesky().Solve(tuning).Transpose();
        var information = weigh * tuning;
        var spread = moveNoise;
        for (var (i, change) = (0, 1.0); i < MostIterations && change > 1e-12; i++)
        {
            var next = (((move * spread * move.Transpose()) + moveNoise).Inverse() + information).Inverse();
            (change, spread) = ((next - spread).FrobeniusNorm(), next);
        }

        return ((Identity(outputs) - (spread * information)) * move, spread * weigh);
    }

    /// <summary>
    /// Regresses the later columns on the first <paramref name="causes"/>: the map, and the covariance it leaves.
    /// </summary>
    public static (Dense Map, Dense Noise) Regress(GramMatrix gram, int causes)
    {
        var (sums, effects) = (gram.Sums(), gram.Size - causes);
        var moments = Dense.Build.Dense(gram.Size, gram.Size, sums) / Math.Max(gram.Count, 1);
        var cross = moments.SubMatrix(causes, effects, 0, causes);
        var map = cross * (moments.SubMatrix(0, causes, 0, causes) + (Identity(causes) * 1e-6)).Inverse();
        var noise = moments.SubMatrix(causes, effects, causes, effects) - (map * cross.Transpose());
        return (map, (noise + noise.Transpose()) / 2);
    }

    public static Dense Identity(int size) => Dense.Build.DenseIdentity(size);
}
