using System.Numerics;
using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Hybrid;

/// <summary>The penalty λ Σ |w|, magnitude pruning and rounding of weights, and smooth steps for kernels.</summary>
internal sealed record Compression(Synapses[] Parameters, NumberFormat Format, double Penalty, double PrunedShare) : IWeightRule
{
    public IReadOnlyList<(ConvolutionBlock Block, float Decay)> Smoothed { get; init; } = [];

    public void Regularise(Gradients gradients, int bins)
    {
        foreach (var (block, decay) in Smoothed)
        {
            block.SmoothTaps(gradients[block.Synapses], decay);
        }

        var pull = new Vector<float>((float)(Penalty * bins));
        foreach (var parameter in Parameters)
        {
            var w = Connections(parameter).Vectors;
            var g = gradients[parameter].Values.Vectors();
            for (var n = 0; n < w.Length; n++)
            {
                g[n] += Vector.AndNot(Vector.CopySign(pull, w[n]), Vector.Equals<float>(w[n], Vector<float>.Zero));
            }
        }
    }

    public void Constrain()
    {
        foreach (var parameter in Parameters)
        {
            Prune(Connections(parameter));
            Format.Round(parameter.Weights.Values);
        }
    }

    private static RowBlock Connections(Synapses parameter) => new(parameter.Weights, 0, parameter.Inputs);

    // Matrix by matrix: one threshold for all would empty the long kernels, whose weights are the smallest.
    private void Prune(RowBlock weights)
    {
        var pruned = (int)(PrunedShare * weights.Count * weights.Matrix.Columns);
        if (pruned == 0)
        {
            return;
        }

        var sizes = Array.ConvertAll(weights.Values.ToArray(), Math.Abs);
        Array.Sort(sizes);
        var padding = sizes.Length - (weights.Count * weights.Matrix.Columns);
        var largestPruned = new Vector<float>(sizes[padding + pruned - 1]);
        foreach (ref var w in weights.Vectors)
        {
            w &= Vector.GreaterThan<float>(Vector.Abs(w), largestPruned);
        }
    }
}
