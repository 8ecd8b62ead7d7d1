using System.Numerics.Tensors;

namespace Betz.Decoders.Backprop;

/// <summary>What training minimises, bin by bin.</summary>
internal interface ILoss
{
    /// <summary>Writes the derivative of one bin's loss with respect to each output.</summary>
    void Differentiate(ReadOnlySpan<float> output, ReadOnlySpan<float> target, Span<float> errors);
}

/// <summary>The mean over the outputs of the squared error.</summary>
internal sealed class SquaredError : ILoss
{
    public void Differentiate(ReadOnlySpan<float> output, ReadOnlySpan<float> target, Span<float> errors)
    {
        TensorPrimitives.Subtract(output, target, errors);
        TensorPrimitives.Multiply(errors, 2f / errors.Length, errors);
    }
}
