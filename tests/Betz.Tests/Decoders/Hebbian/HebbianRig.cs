using Betz.Decoders;
using Betz.Decoders.Hebbian;
using Betz.Numerics;
using Betz.State;

namespace Betz.Tests.Decoders.Hebbian;

/// <summary>Builds decoders, moves weights in and out as [neuron][input], and simulates a tuned population.</summary>
internal static class HebbianRig
{
    public const double BinSeconds = 0.05;

    public static HebbianDecoder Build(HebbianOptions options, int channels) =>
        (HebbianDecoder)options.Create(new DecoderContext(channels, Outputs: 2, BinSeconds, Seed: 1, new DecoderState()));

    public static double[][][] WeightsOf(HebbianDecoder decoder) => [.. decoder.AllSynapses.Select(synapses =>
    {
        synapses.Settle();
        var w = synapses.Weights;
        double[] Incoming(int neuron) => [.. Enumerable.Range(0, w.Rows).Select(input => (double)w[input, neuron])];
        return Enumerable.Range(0, w.Columns).Select(Incoming).ToArray();
    })];

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4);

    public static void AssertClose(double[][][] expected, double[][][] actual) =>
        AssertClose(expected.SelectMany(m => m).SelectMany(row => row), actual.SelectMany(m => m).SelectMany(row => row));

    public static IEnumerable<(float[] Counts, float[] Target)> Population(int channels, int bins, int seed = 1)
    {
        var rng = new Rng(seed);
        for (var t = 0; t < bins; t++)
        {
            float[] target = [1.4f * MathF.Sin(t / 7f), 1.4f * MathF.Sin(t / 11f)];
            var tuning = Enumerable.Range(0, channels).Select(c => (Math.Cos(c) * target[0]) + (Math.Sin(c) * target[1]));
            yield return ([.. tuning.Select(drive => (float)rng.Poisson(Math.Exp(0.6 * drive)))], target);
        }
    }

    public static void Train(HebbianDecoder decoder, IEnumerable<(float[] Counts, float[] Target)> bins)
    {
        var output = new float[2];
        foreach (var (counts, target) in bins)
        {
            decoder.Predict(counts, output);
            decoder.Learn(target);
        }
    }

    /// <summary>R² on fresh bins, with learning off.</summary>
    public static double FrozenScore(HebbianDecoder decoder, int channels)
    {
        var output = new float[2];
        double error = 0, total = 0;
        foreach (var (counts, target) in Population(channels, 500, seed: 2))
        {
            decoder.Predict(counts, output);
            error += target.Zip(output, (y, guess) => (y - guess) * (y - guess)).Sum();
            total += target.Sum(y => y * y);
        }

        return 1 - (error / total);
    }
}
