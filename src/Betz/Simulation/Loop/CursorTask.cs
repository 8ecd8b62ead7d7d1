using System.Numerics;
using Betz.Numerics;

namespace Betz.Simulation.Loop;

/// <summary>Nallani and Shah's appendix 11: neurons tuned to the direction of the target, and a screen of 800 by 600.</summary>
internal sealed record CursorTask : ReachTask
{
    public static readonly Vector2 Corner = new(400, 300);

    public CursorTask() => (Neurons, Distance, Radius, TopSpeed, Noise) = (96, 150, 30, 5, 0.02);

    public override string Name => "cursor";

    public override Disruption UsualDisruption => new(DisruptionKind.Remap, 0.9);

    public override Vector2 Command(Vector2 intended, Vector2 velocity) =>
        intended.Length() is > 0 and var speed ? intended / (2 * speed) : default;

    public override Vector2 Obey(Vector2 intended, Vector2 velocity) => intended;

    public override (Vector2 Position, Vector2 Velocity) Move(Vector2 position, Vector2 decoded)
    {
        var velocity = decoded / Math.Max(1, decoded.Length());
        var corner = Vector2.Max(Corner, new Vector2((float)(Distance + Radius)));
        return (Vector2.Clamp(position + ((float)TopSpeed * velocity), -corner, corner), velocity);
    }

    // Equation S1.
    public override double SpikeChance(float alignment, RateRange rates, double noise) =>
        ((rates.Floor + ((rates.Peak - rates.Floor) * Math.Max(0, (alignment + 0.5) / 1.5))) * StepSeconds) + noise;

    // The quadrants take turns.
    public override float PreferredAngle(int neuron, Rng rng) => ((neuron % 4) + rng.Uniform(0, 1)) * MathF.PI / 2;

    public override RateRange HealthyRates(Rng rng) => new(5, 100);

    public override RateRange DriftedRates(RateRange healthy, Rng rng) => new(20, 40);

    protected override float IntendedSpeed(float distance) => (float)Math.Min(1, distance / TopSpeed);
}
