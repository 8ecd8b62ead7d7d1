using System.Numerics;
using System.Numerics.Tensors;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>Rectified linear units.</summary>
internal sealed class ReluCell : Cell
{
    public override void Forward(in CellStep step) => TensorPrimitives.Max(step.DriveRows(0).Values, 0, step.Output.Values);

    public override void Backward(in CellStep step, in CellErrors errors)
    {
        var drive = step.Drive(0);
        var dh = errors.Output.Vectors;
        for (var n = 0; n < dh.Length; n++)
        {
            drive[n] = Vector.GreaterThan<float>(drive[n], Vector<float>.Zero) & dh[n];
        }
    }
}
