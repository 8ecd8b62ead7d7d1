using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Simulation;

/// <summary>
/// Cosine-tuned Poisson neurons (Georgopoulos et al. 1982) that follow a hand wandering in the plane. Nothing that is
/// decoded feeds back into the movement.
/// </summary>
internal sealed class SimulatedPopulation
{
    private const double RestingHertz = 20;
    private const double HertzPerUnitSpeed = 10;
    private const double MovementSeconds = 0.3;

    private readonly Rng rng;
    private readonly double binSeconds;
    private readonly double[] preferredAngles;
    private readonly double[] push = new double[2];
    private readonly double[] velocity = new double[2];

    public SimulatedPopulation(int neurons, double binSeconds, long seed)
    {
        (rng, this.binSeconds) = (new Rng(seed), binSeconds);
        preferredAngles = [.. Enumerable.Range(0, neurons).Select(_ => RandomAngle())];
    }

    /// <summary>Gives a share of the neurons new preferred directions, as when electrodes shift.</summary>
    public void Remap(double share)
    {
        int[] order = [.. Enumerable.Range(0, preferredAngles.Length)];
        rng.Shuffle<int>(order);
        foreach (var neuron in order.Take((int)Math.Round(share * order.Length)))
        {
            preferredAngles[neuron] = RandomAngle();
        }
    }

    /// <summary>Records the next bins: counts, and the velocity in units of about one standard deviation.</summary>
    public Recording Record(int bins)
    {
        var neurons = preferredAngles.Length;
        var (counts, targets) = (new float[bins * neurons], new float[bins * 2]);
        for (var bin = 0; bin < bins; bin++)
        {
            Wander();
            (targets[2 * bin], targets[(2 * bin) + 1]) = ((float)velocity[0], (float)velocity[1]);
            for (var neuron = 0; neuron < neurons; neuron++)
            {
                var (sin, cos) = Math.SinCos(preferredAngles[neuron]);
                var hertz = RestingHertz + (HertzPerUnitSpeed * ((cos * velocity[0]) + (sin * velocity[1])));
                counts[(bin * neurons) + neuron] = rng.Poisson(Math.Max(hertz, 0) * binSeconds);
            }
        }

        return new Recording(counts, neurons, targets, 2, binSeconds) { TargetNames = ["vx", "vy"] };
    }

    private double RandomAngle() => 2 * Math.PI * rng.NextDouble();

    // Noise smoothed twice, so that the velocity itself has no jumps.
    private void Wander()
    {
        var decay = Math.Exp(-binSeconds / MovementSeconds);
        for (var axis = 0; axis < 2; axis++)
        {
            push[axis] = (decay * push[axis]) + (Math.Sqrt(2 * (1 - (decay * decay))) * rng.Normal());
            velocity[axis] += (1 - decay) * (push[axis] - velocity[axis]);
        }
    }
}
