using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>Adam (Kingma and Ba 2015), after clipping the norm of the whole gradient.</summary>
internal sealed class Adam(IReadOnlyList<Synapses> parameters, AdamSettings settings)
{
    private const float MeanDecay = 0.9f;
    private const float SquareDecay = 0.999f;
    private const float Epsilon = 1e-8f;

    private readonly Gradients means = new(parameters);
    private readonly Gradients squares = new(parameters);
    private int updates;

    /// <summary>Moves the weights against the gradients times <paramref name="scale"/>.</summary>
    public void Update(Gradients gradients, double scale)
    {
        updates++;
        var norm = scale * Math.Sqrt(parameters.Sum(p => (double)TensorPrimitives.SumOfSquares<float>(gradients[p].Values)));
        var clipped = settings.Clip > 0 && norm > settings.Clip ? scale * settings.Clip / norm : scale;
        foreach (var parameter in parameters)
        {
            Update(parameter, gradients[parameter].Values.Vectors(), (float)clipped);
        }
    }

    private void Update(Synapses parameter, Span<Vector<float>> gradient, float scale)
    {
        var w = parameter.Weights.Values.Vectors();
        var m = means[parameter].Values.Vectors();
        var v = squares[parameter].Values.Vectors();
        var rate = (float)(parameter.Pace * settings.Rate / (1 - Math.Pow(MeanDecay, updates)));
        var unbias = (float)(1 / (1 - Math.Pow(SquareDecay, updates)));
        var penalty = settings.Decoupled ? 0 : (float)settings.WeightDecay;
        var kept = settings.Decoupled ? (float)(1 - (settings.Rate * settings.WeightDecay)) : 1;
        for (var n = 0; n < w.Length; n++)
        {
            var g = (scale * gradient[n]) + (penalty * w[n]);
            m[n] = (MeanDecay * m[n]) + ((1 - MeanDecay) * g);
            v[n] = (SquareDecay * v[n]) + ((1 - SquareDecay) * g * g);
            w[n] = (kept * w[n]) - (rate * m[n] / (Vector.SquareRoot(unbias * v[n]) + new Vector<float>(Epsilon)));
        }
    }
}
