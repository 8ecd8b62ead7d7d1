using Betz.Decoders.Backprop.Cells;
using Betz.Neurons;
using Betz.Numerics;

namespace Betz.Decoders.Hybrid;

/// <summary>Recurrent LIF neurons whose membranes are kept in a narrower format.</summary>
internal sealed class RoundedLifCell(Lif neurons, float slope, NumberFormat format) : LifCell(neurons, slope, recurrent: true)
{
    public override void Forward(in CellStep step)
    {
        base.Forward(step);
        step.Memory.Values.CopyTo(step.DriveRows(0).Values);
        format.Round(step.Memory.Values);
    }

    // A spike came from the exact membrane, and only what is carried to the next step was rounded.
    public override void Backward(in CellStep step, in CellErrors errors)
    {
        format.Gate(step.Memory.Values, errors.Memory.Values);
        step.DriveRows(0).Values.CopyTo(step.Memory.Values);
        base.Backward(step, errors);
    }
}
