using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Numerics;

namespace Betz.Health;

/// <summary>Measures how hard each spiking layer fires.</summary>
internal sealed class FiringGauge : IActivityObserver
{
    /// <summary>Narrower bins are pooled to this for the lower limit: 5 Hz is healthy, though it fills 0.5 % of 1 ms bins.</summary>
    private const double PooledSeconds = 0.05;

    private readonly IObservableDecoder? decoder;
    private readonly double pooledBins;
    private readonly Layer[] layers = [];
    private int next;

    public FiringGauge(IDecoder observed, double binSeconds)
    {
        (decoder, pooledBins) = (observed as IObservableDecoder, Math.Max(1, PooledSeconds / binSeconds));
        decoder?.Show(this);
        layers = new Layer[next];
    }

    public void Observe()
    {
        next = 0;
        if (layers.Length > 0)
        {
            decoder!.Show(this);
        }
    }

    /// <summary>The quietest layer's spikes per neuron and pooled bin, and the busiest one's share of its ceiling.</summary>
    public (Reading Quietest, Reading Busiest) Read()
    {
        var (quietest, busiest) = (Reading.Unknown, Reading.Unknown);
        for (var l = 0; l < layers.Length && layers[l].Chances > 0; l++)
        {
            // A bursting neuron is not saturated by firing in every bin, so the ceiling is the largest count that it has shown.
            var rate = layers[l].Spikes / layers[l].Chances;
            var (pooled, load) = (rate * pooledBins, rate / Math.Max(1, layers[l].Ceiling));
            quietest = pooled >= quietest.Value ? quietest : new(pooled, l);
            busiest = load <= busiest.Value ? busiest : new(load, l);
        }

        return (quietest, busiest);
    }

    public void StartWindow()
    {
        foreach (ref var layer in layers.AsSpan())
        {
            (layer.Spikes, layer.Chances) = (0, 0);
        }
    }

    public void Spikes(ReadOnlySpan<float> counts)
    {
        if (next++ < layers.Length)
        {
            ref var layer = ref layers[next - 1];
            layer.Spikes += TensorPrimitives.Sum(counts);
            layer.Chances += counts.Length;
            layer.Ceiling = Math.Max(layer.Ceiling, TensorPrimitives.Max(counts));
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
        public double Spikes, Chances;
        public float Ceiling;
    }
}
