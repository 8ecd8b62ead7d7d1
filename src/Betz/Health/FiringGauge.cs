using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Numerics;

namespace Betz.Health;

/// <summary>Measures how hard each spiking layer fires.</summary>
internal sealed class FiringGauge : IActivityObserver
{
    /// <summary>
    /// Narrower bins are pooled to this for the lower limit: 5 Hz is healthy, though it fills 0.5 % of 1 ms bins.
    /// </summary>
    private const double PooledSeconds = 0.05;

    /// <summary>
    /// A healthy layer may have this share of its bursts cut off at the largest count; all of them is full load.
    /// </summary>
    private const double UsualClipping = 0.7;

    private readonly IObservableDecoder? decoder;
    private readonly double pooledBins;
    private readonly Layer[] layers = [];
    private int next;

    public FiringGauge(IDecoder observed, double stepSeconds)
    {
        (decoder, pooledBins) = (observed as IObservableDecoder, Math.Max(1, PooledSeconds / stepSeconds));
        decoder?.Show(this);
        layers = new Layer[decoder?.SpikingLayers ?? next];
    }

    public void Observe()
    {
        next = 0;
        if (layers.Length > 0)
        {
            decoder!.Show(this);
        }
    }

    /// <summary>The quietest layer's spikes per neuron and pooled bin, and the busiest one's load.</summary>
    public (Reading Quietest, Reading Busiest) Read()
    {
        var (quietest, busiest) = (Reading.Unknown, Reading.Unknown);
        for (var l = 0; l < layers.Length && layers[l].Chances > 0; l++)
        {
            var layer = layers[l];
            var pooled = pooledBins * layer.Spikes / layer.Chances;

            // Bursting neurons may well fire in every bin, and however hard they are driven, about half of them stay silent.
            var clipped = layer.Ceiling > 1 ? layer.AtCeiling / Math.Max(1, layer.Bursts) : 0;
            var load = Math.Max(layer.AtCeiling / layer.Chances, (clipped - UsualClipping) / (1 - UsualClipping));
            quietest = pooled >= quietest.Value ? quietest : new(pooled, l);
            busiest = load <= busiest.Value ? busiest : new(load, l);
        }

        return (quietest, busiest);
    }

    public void StartWindow()
    {
        foreach (ref var layer in layers.AsSpan())
        {
            layer = new Layer { Ceiling = layer.Ceiling };
        }
    }

    public void Spikes(ReadOnlySpan<float> counts)
    {
        if (next++ < layers.Length)
        {
            ref var layer = ref layers[next - 1];
            layer.Spikes += TensorPrimitives.Sum(counts);
            layer.Chances += counts.Length;
            layer.Bursts += counts.Length - counts.Count(0f);
            if (TensorPrimitives.Max(counts) is var most && most > layer.Ceiling)
            {
                (layer.Ceiling, layer.AtCeiling) = (most, 0);
            }

            layer.AtCeiling += most > 0 && most == layer.Ceiling ? counts.Count(most) : 0;
        }
    }

    public void Synapses(Matrix weights, ReadOnlySpan<float> input)
    {
    }

    public void Activations(ReadOnlySpan<float> values)
    {
    }

    public void Integrators(int count)
    {
    }

    private struct Layer
    {
        public double Spikes, Chances, Bursts, AtCeiling;
        public float Ceiling;
    }
}
