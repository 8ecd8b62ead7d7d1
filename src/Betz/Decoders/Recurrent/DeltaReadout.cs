using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>A linear readout that learns by the normalised delta rule, ΔV = η e fᵀ / ‖f‖².</summary>
internal sealed class DeltaReadout(DecoderState state, string name, int features, int outputs)
{
    /// <summary>In standard deviations: a wild target teaches no more than one that is this far off.</summary>
    private const float ErrorLimit = 4;

    private readonly Matrix values = state.Matrix($"{name}.values", 1, outputs, StateRole.Activity);
    private readonly Matrix errors = state.Matrix($"{name}.errors", 1, outputs, StateRole.Scratch);
    private readonly Matrix steps = state.Matrix($"{name}.steps", 1, outputs, StateRole.Scratch);

    public Matrix Weights { get; } = state.Matrix(name, features, outputs, StateRole.Weights);

    public ReadOnlySpan<float> Values => values.Row(0);

    /// <summary>What the values should have been, less what they were. Padded.</summary>
    public Span<float> Errors => errors.Values;

    public void Respond(ReadOnlySpan<float> input)
    {
        values.Values.Clear();
        Kernels.AddRows(Weights, input, values.Values);
    }

    public void Compare(ReadOnlySpan<float> target)
    {
        TensorPrimitives.Subtract(target, Values, Errors);
        TensorPrimitives.Clamp(Errors, -ErrorLimit, ErrorLimit, Errors);
    }

    /// <summary>Removes a share of <see cref="Errors"/>. The input must include a constant.</summary>
    public void Step(ReadOnlySpan<float> input, float share)
    {
        TensorPrimitives.Multiply(Errors, Math.Min(share, 1) / Math.Max(TensorPrimitives.SumOfSquares(input), 1), steps.Values);
        Kernels.AddOuter(Weights, input, steps.Values);
    }
}
