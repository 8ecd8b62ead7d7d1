using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>The mean over the axes of the cross-entropy. Each axis has its own run of scores, one per class.</summary>
/// <param name="classOf">The class of a target, given its axis and its value.</param>
internal sealed class ClassLoss(Func<int, float, int> classOf) : ILoss
{
    public void Differentiate(ReadOnlySpan<float> output, ReadOnlySpan<float> target, Span<float> errors)
    {
        var classes = output.Length / target.Length;
        for (var axis = 0; axis < target.Length; axis++)
        {
            var own = errors.Slice(axis * classes, classes);
            Softmax.Of(output.Slice(axis * classes, classes), own);
            own[classOf(axis, target[axis])] -= 1;
            TensorPrimitives.Divide(own, target.Length, own);
        }
    }
}
