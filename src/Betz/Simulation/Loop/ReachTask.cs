using System.Numerics;
using Betz.Numerics;
using Betz.Settings;

namespace Betz.Simulation.Loop;

/// <summary>The rates, in Hz, between which a neuron's tuning moves it.</summary>
internal readonly record struct RateRange(float Floor, float Peak);

/// <summary>
/// A centre-out task: its geometry, what the simulated user intends, and how neurons tell of it. Velocities are in units of
/// <see cref="TopSpeed"/>, so that an untrained decoder meets targets of order one.
/// </summary>
internal abstract record ReachTask
{
    public const double StepSeconds = 0.01;

    public abstract string Name { get; }

    [Setting("Neurons in the population", Min = 1, Max = 4096)]
    public int Neurons { get; init; }

    [Setting("From the centre to each target", Min = 0.01, Max = 1e4)]
    public double Distance { get; init; }

    [Setting("Radius of a target", Min = 0.001, Max = 1e4)]
    public double Radius { get; init; }

    [Setting("The fastest intended movement, in units a step", Min = 1e-4, Max = 1e4)]
    public double TopSpeed { get; init; }

    [Setting("How long the cursor must stay on the target", Max = 60)]
    public TimeSpan Hold { get; init; }

    [Setting("When a reach is given up", Min = 0.1, Max = 60)]
    public TimeSpan Limit { get; init; } = TimeSpan.FromSeconds(3);

    [Setting("Standard deviation of the neurons' noise", Max = 10)]
    public double Noise { get; init; }

    /// <summary>The disruption of the task's paper.</summary>
    public abstract Disruption UsualDisruption { get; }

    /// <summary>The velocity that the user wants, given the way from the cursor to the target.</summary>
    public Vector2 Intend(Vector2 way) => way.Length() is > 0 and var length ? way / length * IntendedSpeed(length) : default;

    /// <summary>What the neurons encode.</summary>
    public abstract Vector2 Command(Vector2 intended, Vector2 velocity);

    /// <summary>The next velocity of a cursor that obeys the command perfectly.</summary>
    public abstract Vector2 Obey(Vector2 intended, Vector2 velocity);

    /// <summary>The cursor's next position and velocity under a decoded velocity.</summary>
    public abstract (Vector2 Position, Vector2 Velocity) Move(Vector2 position, Vector2 decoded);

    /// <summary>The chance of a spike in one step, given the command's component along the preferred direction.</summary>
    public abstract double SpikeChance(float alignment, RateRange rates, double noise);

    public abstract float PreferredAngle(int neuron, Rng rng);

    public abstract RateRange HealthyRates(Rng rng);

    public abstract RateRange DriftedRates(RateRange healthy, Rng rng);

    protected abstract float IntendedSpeed(float distance);
}
