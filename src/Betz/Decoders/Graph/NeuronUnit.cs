using Betz.Settings;
using Betz.State;

namespace Betz.Decoders.Graph;

/// <summary>An LI, LIF, CubaLI or CubaLIF node, stepped by Euler's method.</summary>
internal sealed class NeuronUnit : GraphUnit
{
    private readonly float dt;
    private readonly float[] tau, resistance, leak, membrane;
    private readonly (float[] Tau, float[] Weight, float[] Current)? synapse;
    private readonly (float[] Threshold, float[] Reset)? firing;

    public NeuronUnit(GraphNode node, DecoderContext context, bool feedsBack)
        : base(node, context.State, feedsBack)
    {
        RequireStable(node, context.BinSeconds);
        var values = Vectors(node, context.State);
        var filtered = node.HasSynapses;
        dt = (float)context.BinSeconds;
        (tau, resistance, leak) = (values[filtered ? "tau_mem" : "tau"], values["r"], values["v_leak"]);
        membrane = Memory("v");
        synapse = filtered ? (values["tau_syn"], values["w_in"], Memory("i")) : null;
        firing = node.Kind is NodeKind.LI or NodeKind.CubaLI ? null : (values["v_threshold"], values["v_reset"]);

        float[] Memory(string name) => context.State.Array<float>($"{node.Name}/{name}", node.Outputs, StateRole.Activity);
    }

    public override void Step()
    {
        var drive = Input;
        if (synapse is var (tauSyn, weight, current))
        {
            // τ_syn dI/dt = w_in x − I
            for (var n = 0; n < current.Length; n++)
            {
                current[n] = Flushed(current[n] + (dt / tauSyn[n] * ((weight[n] * Input[n]) - current[n])));
            }

            drive = current;
        }

        // τ dv/dt = v_leak − v + r I
        for (var n = 0; n < membrane.Length; n++)
        {
            Output[n] = membrane[n] = Flushed(membrane[n] + (dt / tau[n] * (leak[n] - membrane[n] + (resistance[n] * drive[n]))));
        }

        if (firing is var (threshold, reset))
        {
            for (var n = 0; n < membrane.Length; n++)
            {
                (Output[n], membrane[n]) = membrane[n] > threshold[n] ? (1, reset[n]) : (0, membrane[n]);
            }
        }
    }

    public override void Show(IActivityObserver observer)
    {
        if (firing is null)
        {
            observer.Integrators(membrane.Length);
        }
        else
        {
            observer.Spikes(Output);
        }
    }

    // In silence a decaying value would end up subnormal, where arithmetic is many times slower.
    private static float Flushed(float value) => Math.Abs(value) < 1e-30f ? 0 : value;

    /// <summary>Euler's method multiplies by 1 − dt/τ, which must not grow.</summary>
    private static void RequireStable(GraphNode node, double dt)
    {
        foreach (var (name, values) in node.Parameters.Where(pair => pair.Key.StartsWith("tau", StringComparison.Ordinal)))
        {
            var shortest = values.Min();
            if (shortest <= 0)
            {
                throw NetworkGraph.Fault($"the node '{node.Name}' has a '{name}' that is not positive");
            }

            if (dt >= 2 * shortest)
            {
                throw new InvalidInputException(
                    $"The node '{node.Name}' has a '{name}' of {shortest * 1e3:G4}ms, too short for steps of " +
                    $"{Duration.Format(dt)}. Use bins as wide as the step that the network was trained with, and give that " +
                    "as 'dt' in its metadata.");
            }
        }
    }
}
