namespace Betz.Decoders.Backprop.Cells;

/// <summary>A leaky linear readout, y ← β y + (1 − β) I; with no decay, a plain linear one.</summary>
internal sealed class ReadoutCell(float decay = 0) : Cell
{
    public float Decay => decay;

    public override void Forward(in CellStep step)
    {
        var drive = step.Drive(0);
        var earlier = step.EarlierOutput.Vectors;
        var y = step.Output.Vectors;
        for (var n = 0; n < y.Length; n++)
        {
            y[n] = (decay * earlier[n]) + ((1 - decay) * drive[n]);
        }
    }

    public override void Backward(in CellStep step, in CellErrors errors)
    {
        var drive = step.Drive(0);
        var dy = errors.Output.Vectors;
        var dEarlier = errors.EarlierOutput.Vectors;
        for (var n = 0; n < dy.Length; n++)
        {
            dEarlier[n] += decay * dy[n];
            drive[n] = (1 - decay) * dy[n];
        }
    }

    public override void Show(IActivityObserver observer, ReadOnlySpan<float> output) =>
        observer.Integrators(decay > 0 ? output.Length : 0);
}
