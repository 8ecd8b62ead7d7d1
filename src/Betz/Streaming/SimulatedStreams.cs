using Betz.Numerics;
using Betz.Simulation;

namespace Betz.Streaming;

/// <summary>Endless simulated streams whose mapping from inputs to targets drifts.</summary>
public static class SimulatedStreams
{
    /// <summary>The width of the bins of <see cref="BciVelocity"/>.</summary>
    public const double BciBinSeconds = 0.05;

    /// <summary>The width of the bins of <see cref="SupplyChain"/>: an hour.</summary>
    public const double SupplyBinSeconds = 3600;

    private const int BinsPerRemap = 500;

    /// <summary>Spike counts of cosine-tuned neurons, and the two axes of a hand's velocity.</summary>
    /// <param name="neurons">The number of input channels.</param>
    /// <param name="drift">The chance in each bin that a neuron takes a new preferred direction; applied every 500 bins.</param>
    /// <param name="seed">Fixes all randomness.</param>
    public static IEnumerable<StreamSample> BciVelocity(int neurons = 64, double drift = 2e-4, long seed = 0)
    {
        Require(neurons, drift);
        var population = new SimulatedPopulation(neurons, BciBinSeconds, seed);
        while (true)
        {
            var block = population.Record(BinsPerRemap);
            for (var bin = 0; bin < block.Bins; bin++)
            {
                yield return new StreamSample(block.Input(bin).ToArray(), block.Target(bin).ToArray());
            }

            population.Remap(1 - Math.Pow(1 - drift, BinsPerRemap));
        }
    }

    /// <summary>Hourly counts of sparse order events at several outlets, and the demand that they cause at a depot.</summary>
    /// <param name="outlets">The number of input channels.</param>
    /// <param name="drift">The share of each outlet's effect on the demand that is renewed every hour.</param>
    /// <param name="seed">Fixes all randomness.</param>
    public static IEnumerable<StreamSample> SupplyChain(int outlets = 32, double drift = 2e-4, long seed = 0)
    {
        Require(outlets, drift);
        var rng = new Rng(seed);
        double[] effects = [.. Enumerable.Range(0, outlets).Select(_ => rng.Normal())];
        double[] peakHours = [.. effects.Select(_ => 24 * rng.NextDouble())];
        var (kept, pending) = (1 - drift, 0.0);
        for (var hour = 0; ; hour = (hour + 1) % 24)
        {
            var (orders, pull) = (new float[outlets], 0.0);
            for (var o = 0; o < outlets; o++)
            {
                orders[o] = rng.Poisson(0.2 * (1 + (0.8 * Math.Cos(2 * Math.PI * (hour - peakHours[o]) / 24))));
                effects[o] = (kept * effects[o]) + (Math.Sqrt(1 - (kept * kept)) * rng.Normal());
                pull += effects[o] * (orders[o] - 0.2);
            }

            // Half of what is pending reaches the depot each hour.
            pending = (pending / 2) + (pull / Math.Sqrt(0.2 * outlets));
            yield return new StreamSample(orders, new[] { (float)Math.Max(0, 500 + (80 * pending) + (20 * rng.Normal())) });
        }
    }

    private static void Require(int channels, double drift)
    {
        if (channels < 1 || drift is not (>= 0 and <= 1))
        {
            throw new InvalidInputException(
                $"A stream needs 1 channel or more and a drift from 0 to 1, not {channels} and {drift}.");
        }
    }
}
