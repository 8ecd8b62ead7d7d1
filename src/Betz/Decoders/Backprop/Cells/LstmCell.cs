using System.Numerics;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>Long short-term memory: c ← f c + i g, h = o tanh c.</summary>
/// <param name="memorySteps">Units start with memories of up to this many steps (Tallec and Ollivier 2018).</param>
internal sealed class LstmCell(double memorySteps) : Cell
{
    public override IReadOnlyList<Connection> Inputs { get; } =
        [new("input", 0), new("forget", 1), new("candidate", 2), new("output", 3)];

    public override IReadOnlyList<Connection> Feedback => [.. Inputs.Select(input => input with { Biased = false })];

    public override bool HasMemory => true;

    public override float InitialBias(int drive, Rng random) => drive switch
    {
        0 => -RetentionBias(memorySteps, random),
        1 => RetentionBias(memorySteps, random),
        _ => 0,
    };

    public override void Forward(in CellStep step)
    {
        var i = step.Drive(0);
        var f = step.Drive(1);
        var g = step.Drive(2);
        var o = step.Drive(3);
        var earlier = step.EarlierMemory.Vectors;
        var c = step.Memory.Vectors;
        var h = step.Output.Vectors;
        for (var n = 0; n < h.Length; n++)
        {
            i[n] = Squash.Sigmoid(i[n]);
            f[n] = Squash.Sigmoid(f[n]);
            g[n] = Squash.Tanh(g[n]);
            o[n] = Squash.Sigmoid(o[n]);
            c[n] = (f[n] * earlier[n]) + (i[n] * g[n]);
            h[n] = o[n] * Squash.Tanh(c[n]);
        }
    }

    public override void Backward(in CellStep step, in CellErrors errors)
    {
        var i = step.Drive(0);
        var f = step.Drive(1);
        var g = step.Drive(2);
        var o = step.Drive(3);
        var earlier = step.EarlierMemory.Vectors;
        var c = step.Memory.Vectors;
        var dh = errors.Output.Vectors;
        var carried = errors.Memory.Vectors;
        var one = Vector<float>.One;
        for (var n = 0; n < dh.Length; n++)
        {
            var squashed = Squash.Tanh(c[n]);
            var dc = carried[n] + (dh[n] * o[n] * (one - (squashed * squashed)));
            var (input, candidate) = (i[n], g[n]);
            carried[n] = dc * f[n];
            i[n] = dc * candidate * input * (one - input);
            f[n] *= dc * earlier[n] * (one - f[n]);
            g[n] = dc * input * (one - (candidate * candidate));
            o[n] *= dh[n] * squashed * (one - o[n]);
        }
    }
}
