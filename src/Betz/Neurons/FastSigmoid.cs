using System.Numerics;
using Betz.Numerics;

namespace Betz.Neurons;

/// <summary>The stand-in for a spike's derivative, 1 / (1 + k |u − θ|)² (Zenke and Ganguli 2018).</summary>
internal readonly record struct FastSigmoid(float Slope, float Threshold)
{
    /// <summary>Multiplies each neuron's error by its sensitivity. Both spans are padded rows.</summary>
    public void Gate(ReadOnlySpan<float> membranes, Span<float> errors)
    {
        var u = membranes.Vectors();
        var e = errors.Vectors();
        var (slope, threshold) = (new Vector<float>(Slope), new Vector<float>(Threshold));
        for (var i = 0; i < u.Length; i++)
        {
            var distance = Vector<float>.One + (slope * Vector.Abs(u[i] - threshold));
            e[i] /= distance * distance;
        }
    }
}
