using System.Numerics;
using Betz.Numerics;

namespace Betz.Simulation.Loop;

/// <summary>
/// The online prosthesis simulator as Taeckens and Shah use it, with NeuroBench's constants: neurons are tuned to the intended
/// acceleration, so they fall quiet once the cursor moves as the user wants.
/// </summary>
internal sealed record OpsTask : ReachTask
{
    /// <summary>The share of the velocity's error that the user means to remove in one step.</summary>
    private const float Urgency = 0.3f;

    public OpsTask() => (Neurons, Distance, Radius, TopSpeed, Hold, Noise) = (46, 8, 2.5, 0.2, TimeSpan.FromSeconds(0.5), 0.3);

    public override string Name => "ops";

    public override Disruption UsualDisruption => new(DisruptionKind.Remap, 30.0 / 46);

    public override Vector2 Command(Vector2 intended, Vector2 velocity) => Urgency * (intended - velocity);

    public override Vector2 Obey(Vector2 intended, Vector2 velocity) => velocity + Command(intended, velocity);

    public override (Vector2 Position, Vector2 Velocity) Move(Vector2 position, Vector2 decoded) =>
        (position + ((float)TopSpeed * decoded), decoded);

    // Urgency is also the acceleration from rest: 0.06 units a step at the usual top speed.
    public override double SpikeChance(float alignment, RateRange rates, double noise) =>
        (rates.Floor + ((rates.Peak - rates.Floor) * Math.Clamp((1.5 * alignment / Urgency) + noise, 0, 1))) * StepSeconds;

    public override float PreferredAngle(int neuron, Rng rng) => rng.Uniform(0, Math.Tau);

    public override RateRange HealthyRates(Rng rng) => new(rng.Uniform(0, 5), rng.Uniform(40, 100));

    public override RateRange DriftedRates(RateRange healthy, Rng rng) =>
        rng.Uniform(0, 30) is var peak && peak < healthy.Floor ? new(peak, peak) : healthy with { Peak = peak };

    protected override float IntendedSpeed(float distance) => (float)Math.Min(1, Math.Sqrt(distance / (2 * Radius)));
}
