using Betz.State;

namespace Betz.Health;

/// <summary>
/// Follows a sample of each weight buffer. Jitter is the scatter of its changes about their mean, as a share of the weights'
/// size: steady learning in one direction, however fast, has none.
/// </summary>
internal sealed class JitterGauge
{
    private const int MostSampled = 256;

    /// <summary>Smaller buffers are biases and gains, which may well pass through zero.</summary>
    private const int FewestWeights = 16;

    private readonly Probe[] probes;

    public JitterGauge(DecoderState state) => probes =
    [
        .. state.Saved
            .Where(buffer => buffer.Role == StateRole.Weights && buffer.Type == ElementType.Of<float>())
            .Where(buffer => buffer.ByteLength >= FewestWeights * sizeof(float))
            .Select(buffer => new Probe(buffer)),
    ];

    public string NameOf(int place) => probes[place].Buffer.Name;

    public void Sample()
    {
        foreach (var probe in probes)
        {
            probe.Sample();
        }
    }

    public Reading CloseWindow()
    {
        var worst = Reading.Unknown;
        for (var p = 0; p < probes.Length; p++)
        {
            var jitter = probes[p].CloseWindow();
            worst = jitter <= worst.Value ? worst : new(jitter, p);
        }

        return worst;
    }

    private sealed class Probe
    {
        private readonly int[] places;
        private readonly double[] first, last;
        private double squaredChanges, squaredSizes;
        private int changes;

        public Probe(StateBuffer buffer)
        {
            // A stride that is a large prime visits rows and columns alike.
            var count = buffer.ByteLength / sizeof(float);
            places = [.. Enumerable.Range(0, Math.Min(count, MostSampled)).Select(i => (int)(i * 2_654_435_761L % count))];
            (Buffer, first) = (buffer, [.. places.Select(place => (double)buffer.FloatAt(place))]);
            last = [.. first];
        }

        public StateBuffer Buffer { get; }

        public void Sample()
        {
            changes++;
            for (var i = 0; i < places.Length; i++)
            {
                double weight = Buffer.FloatAt(places[i]);
                squaredChanges += (weight - last[i]) * (weight - last[i]);
                squaredSizes += weight * weight;
                last[i] = weight;
            }
        }

        public double CloseWindow()
        {
            var scatter = squaredChanges;
            for (var i = 0; i < places.Length; i++)
            {
                scatter -= (last[i] - first[i]) * (last[i] - first[i]) / changes;
            }

            var jitter = squaredSizes == 0 ? 0 : Math.Sqrt(Math.Max(scatter, 0) / squaredSizes);
            last.CopyTo(first, 0);
            (squaredChanges, squaredSizes, changes) = (0, 0, 0);
            return double.IsNaN(jitter) ? double.PositiveInfinity : jitter;
        }
    }
}
