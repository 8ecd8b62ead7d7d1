using System.Numerics;
using System.Numerics.Tensors;
using Betz.Neurons;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>Leaky integrate-and-fire neurons with a surrogate derivative, which also flows through the reset.</summary>
internal class LifCell(Lif neurons, float slope, bool recurrent) : Cell
{
    public Lif Neurons => neurons;

    public override IReadOnlyList<Connection> Feedback { get; } = recurrent ? [new("input", 0, Biased: false)] : [];

    public override bool HasMemory => true;

    public override void Forward(in CellStep step)
    {
        var membranes = step.Memory.Values;
        step.EarlierMemory.Values.CopyTo(membranes);
        neurons.Leak(membranes, step.EarlierOutput.Values);
        TensorPrimitives.Add(membranes, step.DriveRows(0).Values, membranes);
        Fire(membranes, step.Output.Values);
    }

    public override void Backward(in CellStep step, in CellErrors errors)
    {
        errors.Output.Values.CopyTo(step.DriveRows(0).Values);
        new FastSigmoid(slope, neurons.Threshold).Gate(step.Memory.Values, step.DriveRows(0).Values);
        var du = step.Drive(0);
        var carried = errors.Memory.Vectors;
        var dEarlier = errors.EarlierOutput.Vectors;
        if (neurons.ResetValue is { } reset)
        {
            var u = step.EarlierMemory.Vectors;
            var s = step.EarlierOutput.Vectors;
            for (var n = 0; n < du.Length; n++)
            {
                du[n] += carried[n];
                carried[n] = neurons.Decay * (Vector<float>.One - s[n]) * du[n];
                dEarlier[n] += neurons.Decay * (new Vector<float>(reset) - u[n]) * du[n];
            }

            return;
        }

        for (var n = 0; n < du.Length; n++)
        {
            du[n] += carried[n];
            carried[n] = neurons.Decay * du[n];
            dEarlier[n] -= neurons.Threshold * du[n];
        }
    }

    public override void Show(IActivityObserver observer, ReadOnlySpan<float> output) => observer.Spikes(output);

    /// <summary>The gradient check puts the surrogate's integral in place of the step.</summary>
    protected virtual void Fire(ReadOnlySpan<float> membranes, Span<float> spikes) => neurons.Fire(membranes, spikes);
}
