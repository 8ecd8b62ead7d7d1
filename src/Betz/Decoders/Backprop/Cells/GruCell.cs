using System.Numerics;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>Gated recurrent units, reset after the product: g = tanh(W x + r U h), h ← z h + (1 − z) g.</summary>
/// <param name="memorySteps">Units start with memories of up to this many steps.</param>
internal sealed class GruCell(double memorySteps) : Cell
{
    public override IReadOnlyList<Connection> Inputs { get; } = [new("reset", 0), new("update", 1), new("candidate", 2)];

    public override IReadOnlyList<Connection> Feedback { get; } =
        [new("reset", 0, Biased: false), new("update", 1, Biased: false), new("candidate", 3)];

    public override float InitialBias(int drive, Rng random) => drive == 1 ? RetentionBias(memorySteps, random) : 0;

    public override void Forward(in CellStep step)
    {
        var r = step.Drive(0);
        var z = step.Drive(1);
        var g = step.Drive(2);
        var fed = step.Drive(3);
        var earlier = step.EarlierOutput.Vectors;
        var h = step.Output.Vectors;
        for (var n = 0; n < h.Length; n++)
        {
            r[n] = Squash.Sigmoid(r[n]);
            z[n] = Squash.Sigmoid(z[n]);
            g[n] = Squash.Tanh(g[n] + (r[n] * fed[n]));
            h[n] = g[n] + (z[n] * (earlier[n] - g[n]));
        }
    }

    public override void Backward(in CellStep step, in CellErrors errors)
    {
        var r = step.Drive(0);
        var z = step.Drive(1);
        var g = step.Drive(2);
        var fed = step.Drive(3);
        var earlier = step.EarlierOutput.Vectors;
        var dh = errors.Output.Vectors;
        var dEarlier = errors.EarlierOutput.Vectors;
        var one = Vector<float>.One;
        for (var n = 0; n < dh.Length; n++)
        {
            var reset = r[n];
            var dg = dh[n] * (one - z[n]) * (one - (g[n] * g[n]));
            dEarlier[n] += dh[n] * z[n];
            z[n] *= dh[n] * (earlier[n] - g[n]) * (one - z[n]);
            r[n] = dg * fed[n] * reset * (one - reset);
            fed[n] = dg * reset;
            g[n] = dg;
        }
    }
}
