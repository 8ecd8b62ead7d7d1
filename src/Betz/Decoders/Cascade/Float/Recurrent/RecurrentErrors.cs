using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>The errors on their way back through the bins of the recurrent branch, latest bin first.</summary>
internal sealed class RecurrentErrors(DecoderState state, RecurrentShape shape)
{
    // Role Learning, like the window: a reset at the end of a short trial must not lose that trial's lessons.
    private readonly Matrix features = state.Matrix("recurrent.errors.features", 1, shape.Features, StateRole.Learning);
    private readonly Matrix memories = state.Matrix("recurrent.errors.memories", 1, shape.Units, StateRole.Learning);
    private readonly Matrix latents = state.Matrix("recurrent.errors.latents", 1, shape.Latents, StateRole.Learning);
    private readonly Matrix drives = state.Matrix("recurrent.errors.drives", 1, shape.Drives, StateRole.Scratch);

    /// <summary>The errors of the last bin's drives.</summary>
    public ReadOnlySpan<float> Drives => drives.Values;

    /// <summary>The padded errors of its filtered latents, which are those of its mixtures but for a constant.</summary>
    public ReadOnlySpan<float> Latents => latents.Values;

    /// <summary>Whether any error has come from a later bin.</summary>
    public bool AreUnderWay => memories.Values.ContainsAnyExcept(0);

    public void Clear()
    {
        features.Values.Clear();
        memories.Values.Clear();
        latents.Values.Clear();
    }

    public void GoBackThroughUnits(RecurrentBin bin) =>
        GatedNeuron.SendBack(bin, shape.Pace, features.Values[..shape.Units], memories.Values, drives.Values);

    /// <summary>Takes the drives' errors on to the features, and in the same pass adds direction × steps to the gates.</summary>
    public void GoBackThroughGates(Matrix gates, ReadOnlySpan<float> direction, ReadOnlySpan<float> steps)
    {
        features.Values.Clear();
        Kernels.AddDotsThenOuter(gates, drives.Values, features.Row(0), direction, steps);
        var ofLatents = features.Row(0).Slice(shape.Units, shape.Latents);
        TensorPrimitives.MultiplyAdd(latents.Row(0), shape.Filter.Decays[0], ofLatents, latents.Row(0));
    }
}
