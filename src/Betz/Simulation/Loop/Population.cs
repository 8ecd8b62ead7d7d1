using System.Numerics;
using Betz.Numerics;

namespace Betz.Simulation.Loop;

/// <summary>The neurons of a simulated user. Each fires at most once a step.</summary>
internal sealed class Population
{
    private readonly Neuron[] neurons, goals;
    private readonly bool tuned;
    private float approach;

    /// <summary>Untuned neurons have the rates and the noise of tuned ones, but ignore the user.</summary>
    public Population(ReachTask task, long seed, bool tuned = true)
    {
        (Task, this.tuned) = (task, tuned);
        var rng = new Rng(seed);
        neurons = [.. Enumerable.Range(0, task.Neurons).Select(Healthy)];
        goals = [.. neurons];

        Neuron Healthy(int index) => new(task.PreferredAngle(index, rng), task.HealthyRates(rng));
    }

    private Population(Population other) =>
        (Task, tuned, neurons, goals) = (other.Task, other.tuned, [.. other.neurons], [.. other.neurons]);

    public ReachTask Task { get; }

    public ReadOnlySpan<Neuron> Neurons => neurons;

    /// <summary>A copy of the neurons as they are now, in which a gradual disruption goes no further.</summary>
    public Population Snapshot() => new(this);

    public void Disrupt(Disruption disruption, Rng rng)
    {
        int[] order = [.. Enumerable.Range(0, neurons.Length)];
        rng.Shuffle<int>(order);
        foreach (var n in order.Take(disruption.NeuronsHit(order.Length)))
        {
            goals[n] = disruption.Kind switch
            {
                DisruptionKind.Remap =>
                    new Neuron(neurons[n].Angle + rng.Uniform(-Math.PI, Math.PI), goals[n].Rates, goals[n].Heard),
                DisruptionKind.Dropout => goals[n] with { Heard = 0 },
                DisruptionKind.Drift => goals[n] with { Rates = Task.DriftedRates(goals[n].Rates, rng) },
                _ => goals[n],
            };
            neurons[n] = disruption.Seconds > 0 ? neurons[n] : goals[n];
        }

        approach = disruption.Seconds > 0 ? (float)(1 - Math.Exp(-ReachTask.StepSeconds / disruption.Seconds)) : approach;
    }

    /// <summary>Lets one step pass, and writes a 0 or 1 for each neuron.</summary>
    public void Fire(Vector2 command, Span<float> spikes, Rng rng)
    {
        for (var n = 0; n < neurons.Length; n++)
        {
            ref var neuron = ref neurons[n];
            if (approach > 0)
            {
                neuron = neuron.Toward(goals[n], approach);
            }

            var alignment = tuned ? Vector2.Dot(neuron.Direction, command) : 0;
            var chance = Task.SpikeChance(alignment, neuron.Rates, Task.Noise * rng.Normal());
            spikes[n] = rng.NextDouble() < neuron.Heard * Math.Min(chance, 1) ? 1 : 0;
        }
    }
}
