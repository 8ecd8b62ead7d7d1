using System.Numerics;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>Rectified linear units.</summary>
internal sealed class ReluCell : Cell
{
    public override IReadOnlyList<Connection> Inputs { get; } = [new("input", 0)];

    public override void Forward(in CellStep step)
    {
        var drive = step.Drive(0);
        var h = step.Output.Vectors;
        for (var n = 0; n < h.Length; n++)
        {
            h[n] = Vector.Max(drive[n], Vector<float>.Zero);
        }
    }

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
