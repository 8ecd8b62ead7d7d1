using System.Numerics;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.LocalLearning;

/// <summary>
/// A synapse and a membrane in series, for each entry of a vector: first ← α first + (1 − α) x, then
/// second ← β second + (1 − β) first. It serves as Q and P, and as the readout's J and Y before their weights.
/// </summary>
internal sealed class DoubleFilter
{
    private readonly Matrix stages, coefficients;

    /// <summary>Entry i takes the membrane decay i, counting round the list.</summary>
    public DoubleFilter(DecoderState state, string name, int size, float synapseDecay, float[] membraneDecays)
    {
        SynapseDecay = synapseDecay;
        stages = state.Matrix(name, 2, size, StateRole.Activity);
        coefficients = state.Matrix($"{name}.coefficients", 2, size, StateRole.Scratch);
        for (var i = 0; i < size; i++)
        {
            coefficients[0, i] = membraneDecays[i % membraneDecays.Length];
            coefficients[1, i] = (1 - synapseDecay) * (1 - coefficients[0, i]);
        }

        Integrates = synapseDecay > 0 || membraneDecays.Any(decay => decay > 0);
    }

    public bool Integrates { get; }

    public float SynapseDecay { get; }

    /// <summary>β of each entry, padded.</summary>
    public ReadOnlySpan<float> MembraneDecays => coefficients.PaddedRow(0);

    /// <summary>(1 − α)(1 − β) of each entry, padded. It is applied once, on the way in.</summary>
    public ReadOnlySpan<float> Gains => coefficients.PaddedRow(1);

    public ReadOnlySpan<float> Output => stages.Row(1);

    /// <summary>Takes in a padded vector times a height.</summary>
    public void Advance(ReadOnlySpan<float> input, float height)
    {
        var x = input.Vectors();
        var first = stages.PaddedRow(0).Vectors();
        var second = stages.PaddedRow(1).Vectors();
        var beta = MembraneDecays.Vectors();
        var gain = Gains.Vectors();

        // The trickle keeps a silent entry out of the denormal numbers.
        var (alpha, trickle) = (SynapseDecay, new Vector<float>(Integrates ? Fading.Negligible : 0));
        for (var i = 0; i < x.Length; i++)
        {
            first[i] = (alpha * first[i]) + (gain[i] * ((height * x[i]) + trickle));
            second[i] = (beta[i] * second[i]) + first[i];
        }
    }
}
