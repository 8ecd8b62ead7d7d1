using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float;

/// <summary>Bursting neurons behind one weight matrix, whose last row is the bias.</summary>
internal sealed class SpikingLayer(DecoderState state, string name, int inputs, int neurons, StateRole role)
{
    private readonly Matrix currents = state.Matrix($"{name}.currents", 1, neurons, StateRole.Scratch);
    private readonly Matrix membranes = state.Matrix($"{name}.membranes", 1, neurons, StateRole.Activity);
    private readonly Matrix spikes = state.Matrix($"{name}.spikes", 1, neurons, StateRole.Scratch);
    private readonly SparseVector active = state.Sparse($"{name}.active", inputs);

    public Matrix Weights { get; } = state.Matrix(name, inputs, neurons, role);

    public float[] Input { get; } = state.Array<float>($"{name}.input", inputs, StateRole.Scratch);

    /// <summary>Padded, like <see cref="Spikes"/>.</summary>
    public ReadOnlySpan<float> Currents => currents.Values;

    public Span<float> Spikes => spikes.Values;

    public void Fire()
    {
        active.Gather(Input);
        currents.Values.Clear();
        Kernels.AddRows(Weights, active, currents.Values);
        BurstingNeuron.Fire(currents.Values, membranes.Values, spikes.Values);
    }
}
