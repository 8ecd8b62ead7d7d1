using System.Numerics;
using System.Runtime.InteropServices;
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
        if (next++ >= layers.Length)
        {
            return;
        }

        ref var layer = ref layers[next - 1];
        var (sum, most, bursts, atCeiling) = Survey(counts, layer.Ceiling);
        layer.Spikes += sum;
        layer.Chances += counts.Length;
        layer.Bursts += bursts;
        layer.AtCeiling = most > layer.Ceiling ? counts.Count(most) : layer.AtCeiling + (most > 0 ? atCeiling : 0);
        layer.Ceiling = Math.Max(layer.Ceiling, most);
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

    // One pass for all four, since this runs at every step.
    private static (float Sum, float Most, int Bursts, int AtCeiling) Survey(ReadOnlySpan<float> counts, float ceiling)
    {
        Vector<float> sums = default, maxima = default, ceilings = new(ceiling);
        Vector<int> silent = default, full = default;
        var blocks = MemoryMarshal.Cast<float, Vector<float>>(counts);
        foreach (var block in blocks)
        {
            sums += block;
            maxima = Vector.MaxNative(maxima, block);
            silent -= Vector.Equals(block, Vector<float>.Zero);
            full -= Vector.Equals(block, ceilings);
        }

        var (sum, most, zeros, atCeiling) = (Vector.Sum(sums), 0f, Vector.Sum(silent), Vector.Sum(full));
        for (var lane = 0; lane < Vector<float>.Count; lane++)
        {
            most = float.MaxNative(most, maxima[lane]);
        }

        foreach (var count in counts[(blocks.Length * Vector<float>.Count)..])
        {
            sum += count;
            most = float.MaxNative(most, count);
            zeros += count == 0 ? 1 : 0;
            atCeiling += count == ceiling ? 1 : 0;
        }

        return (sum, most, counts.Length - zeros, atCeiling);
    }

    private struct Layer
    {
        public double Spikes, Chances, Bursts, AtCeiling;
        public float Ceiling;
    }
}
