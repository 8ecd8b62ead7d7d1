using Betz.Decoders.Hebbian;

namespace Betz.Tests.Decoders.Hebbian;

/// <summary>The whole rule and its ablations in scalar float64, sharing no arithmetic with the decoder.</summary>
internal sealed class ReferenceNetwork(HebbianOptions options, double binSeconds, double[][][] weights)
{
    private readonly Dictionary<string, double[]> memory = [];
    private double[][] presynaptic = [];
    private int steps;

    /// <summary>Input, recurrent, middle and readout, as [neuron][input] with any bias last.</summary>
    public double[][][] Weights => weights;

    public int Halvings { get; private set; }

    public void Reset()
    {
        foreach (var key in memory.Keys.Where(key => key.StartsWith("activity", StringComparison.Ordinal)))
        {
            Array.Clear(memory[key]);
        }
    }

    public double[] Predict(float[] input)
    {
        double[] x = [.. input.Select(value => (double)value)];
        var earlier = Spikes(0);
        double Feedback(int i) => options.Recurrent ? Dot(weights[1][i], earlier) : 0;
        Integrate(0, options.Beta, i => Dot(weights[0][i], x) + Feedback(i) - earlier[i]);
        var (first, reset) = (Spikes(0), Spikes(2));
        Integrate(2, options.Beta, i => Dot(weights[2][i], first) - reset[i]);
        var second = Spikes(2);
        Integrate(3, options.OutputBeta, i => Dot(weights[3][i], second));
        presynaptic = [x, earlier, first, second];
        return Membranes(3);
    }

    public void Learn(float[] target)
    {
        var full = options.Rms == RmsScope.Full;
        var e3 = Normalised("e3", options.Rms != RmsScope.None, [.. target.Select((y, i) => y - Membranes(3)[i])]);
        var e2 = Normalised("e2", full, Back(3, e3));
        var e1 = Normalised("e1", full, Back(2, e2));
        double[][] deltas = [Gated(0, e1), Gated(0, e1), Gated(2, e2), e3];
        steps++;
        foreach (var k in options.Recurrent ? [0, 1, 2, 3] : new[] { 0, 2, 3 })
        {
            Update(k, deltas[k], Normalised($"p{k}", full, presynaptic[k]));
        }
    }

    private static double Dot(double[] row, double[] x) => row.Select((w, j) => w * (j < x.Length ? x[j] : 1)).Sum();

    private void Update(int k, double[] delta, double[] pre)
    {
        var (w, width) = (weights[k], weights[k][0].Length);
        var g = Recall($"g{k}", w.Length * width);
        var traces = options.Factorised ? Recall($"activity trace{k}", 2 * width) : Recall($"trace{k}", 2 * g.Length);
        var fastRate = options.Updates is UpdateTimescale.Dual or UpdateTimescale.Fast ? options.FastRate : 0;
        var p = pre.Select((value, j) => options.Factorised ? Trace(traces, j, value) : value).Append(1).ToArray();
        for (var n = 0; n < g.Length; n++)
        {
            var term = delta[n / width] * p[n % width];
            var combined = options.Factorised ? term : Trace(traces, n, term);
            w[n / width][n % width] += fastRate * combined;
            g[n] = (options.Momentum * g[n]) + ((1 - options.Momentum) * combined);
        }

        if (steps % options.Window == 0)
        {
            var rms = Math.Sqrt(g.Average(value => value * value)) + 1e-8;
            for (var n = 0; n < g.Length && options.Updates is UpdateTimescale.Dual or UpdateTimescale.Slow; n++)
            {
                w[n / width][n % width] += options.SlowRate * g[n] / rms;
            }

            Array.Clear(g);
            Array.Clear(traces);
        }

        for (var i = 0; i < w.Length && options.Updates != UpdateTimescale.Frozen; i++)
        {
            for (; Math.Sqrt(Dot(w[i], w[i])) > options.Cap; Halvings++)
            {
                w[i] = [.. w[i].Select(value => value / 2)];
            }
        }
    }

    private double Trace(double[] traces, int n, double term)
    {
        var (fast, slow) = (options.FastTau.TotalSeconds, options.SlowTau.TotalSeconds);
        var tau = options.Traces == TraceTimescale.Medium ? Math.Sqrt(fast * slow) : fast;
        var mix = options.Traces switch { TraceTimescale.Dual => options.Mix, TraceTimescale.Slow => 0, _ => 1 };
        traces[2 * n] = (Math.Exp(-binSeconds / tau) * traces[2 * n]) + term;
        traces[(2 * n) + 1] = (Math.Exp(-binSeconds / slow) * traces[(2 * n) + 1]) + term;
        return (mix * traces[2 * n]) + ((1 - mix) * traces[(2 * n) + 1]);
    }

    private double[] Recall(string name, int length, double start = 0) =>
        memory.TryGetValue(name, out var values) ? values : memory[name] = [.. Enumerable.Repeat(start, length)];

    private double[] Membranes(int k) => Recall($"activity u{k}", weights[k].Length);

    private double[] Spikes(int k) => [.. Membranes(k).Select(u => u > 1 ? 1.0 : 0)];

    private void Integrate(int k, double beta, Func<int, double> current) =>
        Membranes(k).Select((u, i) => (beta * u) + current(i)).ToArray().CopyTo(Membranes(k), 0);

    private double[] Back(int k, double[] errors) =>
        [.. presynaptic[k].Select((_, j) => errors.Select((e, i) => e * weights[k][i][j]).Sum())];

    private double[] Gated(int k, double[] errors) => options.Rule == ErrorRule.Delta
        ? errors
        : [.. errors.Select((e, i) => e / Math.Pow(1 + (options.SurrogateSlope * Math.Abs(Membranes(k)[i] - 1)), 2))];

    private double[] Normalised(string name, bool wanted, double[] values)
    {
        var squares = Recall(name, values.Length, start: 1);
        values.Select((v, i) => Math.Max((0.99 * squares[i]) + (0.01 * v * v), 1e-8)).ToArray().CopyTo(squares, 0);
        return wanted ? [.. values.Select((v, i) => v / Math.Sqrt(squares[i]))] : values;
    }
}
