using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>Weights and activity of one copy of the recurrent branch: mix, filter, gated spiking layer, readout.</summary>
internal sealed class RecurrentNetwork
{
    /// <summary>Units start with memories of up to about this many learning steps.</summary>
    private const int LongestFirstMemory = 8;

    private readonly RecurrentShape shape;
    private readonly Matrix mixed, latents, memories, membranes, spikes, outputs;
    private readonly SparseVector active;

    public RecurrentNetwork(DecoderState state, string name, StateRole role, RecurrentShape shape)
    {
        this.shape = shape;

        // The learner runs behind the bins, so it is reset when it gets to a new start.
        var activity = role == StateRole.Weights ? StateRole.Activity : StateRole.Learning;
        Mixing = state.Matrix($"{name}.mixing", shape.Channels, shape.Latents, role);
        Gates = state.Matrix($"{name}.gates", shape.Features, shape.Drives, role);
        Readout = state.Matrix($"{name}.readout", shape.Units + 1, shape.Goals, role);
        mixed = state.Matrix($"{name}.mixed", 1, shape.Latents, StateRole.Scratch);
        latents = state.Matrix($"{name}.latents", 1, shape.Latents, activity);
        memories = state.Matrix($"{name}.memories", 1, shape.Units, activity);
        membranes = state.Matrix($"{name}.membranes", 1, shape.Units, activity);
        spikes = state.Matrix($"{name}.spikes", 1, shape.Units, activity);
        outputs = state.Matrix($"{name}.outputs", 1, shape.Goals, StateRole.Scratch);
        active = state.Sparse($"{name}.active", shape.Features);
        Matrices = [Mixing, Gates, Readout];
    }

    public Matrix Mixing { get; }

    public Matrix Gates { get; }

    public Matrix Readout { get; }

    public Matrix[] Matrices { get; }

    /// <summary>Signed, and in units of the signal that they tell.</summary>
    public ReadOnlySpan<float> Spikes => spikes.Values;

    public void Initialise(Rng rng)
    {
        rng.FillUniform(Mixing, 1 / Math.Sqrt(Mixing.Rows));
        rng.FillUniform(Gates, 1 / Math.Sqrt(Gates.Rows));
        rng.FillUniform(Readout, 0.14 / Math.Sqrt(Readout.Rows));
        foreach (ref var updateBias in Gates.Row(Gates.Rows - 1).Slice(shape.Units, shape.Units))
        {
            updateBias = -0.5f * MathF.Log(rng.Uniform(1, 1 + LongestFirstMemory));
        }
    }

    public void ClearActivity()
    {
        foreach (var activity in (ReadOnlySpan<Matrix>)[latents, memories, membranes, spikes])
        {
            activity.Values.Clear();
        }
    }

    /// <summary>Moves on by the bin's channels, and fills in the rest of it. Without firing, signals pass as they are.</summary>
    public void Advance(RecurrentBin bin, bool fires = true)
    {
        mixed.Values.Clear();
        Kernels.AddRows(Mixing, bin.Channels[..shape.Channels], mixed.Values);
        shape.Filter.Advance(latents, mixed.Values);

        var features = bin.Features[..shape.Features];
        spikes.Values.CopyTo(features);
        latents.Row(0).CopyTo(features[shape.Units..]);
        features[^1] = 1;
        active.Gather(features);
        bin.Gates.Clear();
        Kernels.AddRows(Gates, active, bin.Gates);

        memories.Values.CopyTo(bin.MemoriesBefore);
        GatedNeuron.Advance(bin.Gates, shape.Pace, memories.Values, spikes.Values);
        if (fires)
        {
            GatedNeuron.Fire(spikes.Values, membranes.Values);
        }
    }

    /// <summary>The outputs and then speed, from one value for each unit.</summary>
    public ReadOnlySpan<float> Read(ReadOnlySpan<float> signals)
    {
        Readout.PaddedRow(shape.Units).CopyTo(outputs.Values);
        Kernels.AddRows(Readout, signals, outputs.Values);
        return outputs.Row(0);
    }
}
