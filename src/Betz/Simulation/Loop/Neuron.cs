using System.Numerics;

namespace Betz.Simulation.Loop;

/// <summary>A cosine-tuned neuron. <paramref name="Heard"/> is the share of its spikes that the electrode picks up.</summary>
internal readonly record struct Neuron(float Angle, RateRange Rates, float Heard = 1)
{
    public float Angle { get; } = Angle;

    public Vector2 Direction { get; } = new(MathF.Cos(Angle), MathF.Sin(Angle));

    public Neuron Toward(Neuron goal, float share) => new(
        float.Lerp(Angle, goal.Angle, share),
        new RateRange(float.Lerp(Rates.Floor, goal.Rates.Floor, share), float.Lerp(Rates.Peak, goal.Rates.Peak, share)),
        float.Lerp(Heard, goal.Heard, share));
}
