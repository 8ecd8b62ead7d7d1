using Betz.Decoders;
using Betz.Decoders.LocalLearning;
using Betz.Numerics;
using Betz.State;

namespace Betz.Tests.Decoders.LocalLearning;

/// <summary>The recursions against the sums over the whole past that they stand for, in double precision.</summary>
public class LocalRuleTests
{
    private const int Channels = 5, Neurons = 19, Outputs = 2, Bins = 40;
    private const double BinSeconds = 0.05, Slope = 2, Rate = 0.7;

    public static TheoryData<double, double[]> Readouts => new()
    {
        { 0.04, [0.15] },
        { 0, [0, 0.1, 0.4] },
        { 0.07, [0] },
        { 0, [0] },
    };

    [Theory]
    [MemberData(nameof(Readouts))]
    public void The_output_and_each_step_equal_the_explicit_convolutions(double readoutSynapse, double[] readout)
    {
        var options = Options(readoutSynapse, readout);
        var context = new DecoderContext(Channels, Outputs, BinSeconds, 3, new DecoderState());
        var layer = new LocalLayer("layer", StateRole.Weights, 0, options, context);
        var rule = new LocalRule("rule", layer, options, context);
        var rng = new Rng(5);
        layer.Initialise(rng, options);
        List<float[]> inputs = [], membranes = [], spikes = [];
        float[] target = [0.8f, -1.1f];
        for (var t = 0; t < Bins; t++)
        {
            inputs.Add([.. Enumerable.Range(0, Channels).Select(_ => (float)rng.Poisson(1)), 1]);
            layer.Step(inputs[t]);
            membranes.Add(layer.Membranes.ToArray());
            spikes.Add(layer.Spikes.ToArray());
            var output = layer.Read().ToArray();
            for (var k = 0; k < Outputs; k++)
            {
                var expected = Enumerable.Range(0, Neurons).Sum(i => layer.Readout[i, k] * ThroughReadout(i, s => spikes[s][i]));
                Assert.Equal(expected, output[k], 1e-4);
            }

            // Only some bins have a label, and the traces must span those that have none.
            var (before, labelled) = (layer.Weights.Values.ToArray(), t % 13 == 12);
            rule.Step(inputs[t], labelled ? target : []);
            var size = 1 + Enumerable.Range(0, Channels + 1).Sum(j => Math.Pow(P(j, t), 2));
            for (var i = 0; i < Neurons; i++)
            {
                var error = Enumerable.Range(0, Outputs).Sum(k => layer.Readout[i, k] * (target[k] - output[k]));
                for (var j = 0; j <= Channels; j++)
                {
                    var g = labelled
                        ? ThroughReadout(i, s => P(j, s) / Math.Pow(1 + (Slope * Math.Abs(membranes[s][i] - 1)), 2))
                        : 0;
                    Assert.Equal(Rate * error * g / size, layer.Weights[j, i] - before[(j * layer.Weights.Stride) + i], 1e-6);
                }
            }
        }

        Assert.InRange(spikes.Sum(bin => bin.Sum()) / (Bins * Neurons), 0.05, 0.95);

        double P(int j, int t) => Convolve(s => inputs[s][j], t, 0.03, 0.12);

        double ThroughReadout(int i, Func<int, double> signal) =>
            Convolve(signal, inputs.Count - 1, readoutSynapse, readout[i % readout.Length]);
    }

    [Theory]
    [InlineData("zero")]
    [InlineData("subtract")]
    public void A_membrane_is_the_weighted_sum_of_P_less_its_resets(string reset)
    {
        var options = Options(0, [0]) with { Reset = Enum.Parse<MembraneReset>(reset, ignoreCase: true) };
        var layer = new LocalLayer("layer", StateRole.Weights, 0, options, new(Channels, Outputs, BinSeconds, 3, new()));
        var rng = new Rng(6);
        layer.Initialise(rng, options);
        List<float[]> inputs = [], lost = [];
        for (var t = 0; t < Bins; t++)
        {
            inputs.Add([.. Enumerable.Range(0, Channels).Select(_ => (float)rng.Poisson(1)), 1]);
            layer.Step(inputs[t]);
            var u = layer.Membranes.ToArray();
            for (var i = 0; i < Neurons; i++)
            {
                var driven = Enumerable.Range(0, Channels + 1)
                    .Sum(j => layer.Weights[j, i] * Convolve(s => inputs[s][j], t, 0.03, 0.12));
                Assert.Equal(driven - lost.Select((bin, s) => bin[i] * Math.Exp(-(t - s) * BinSeconds / 0.12)).Sum(), u[i], 1e-4);
            }

            lost.Add([.. u.Select(value => value <= 1 ? 0 : reset == "zero" ? value : 1)]);
        }

        Assert.Contains(lost, bin => bin.Sum() > 0);
    }

    private static LocalLearningOptions Options(double readoutSynapse, double[] readout) => new()
    {
        Hidden = [Neurons],
        SynapseTau = TimeSpan.FromSeconds(0.03),
        MembraneTau = TimeSpan.FromSeconds(0.12),
        ReadoutSynapseTau = TimeSpan.FromSeconds(readoutSynapse),
        ReadoutTau = [.. readout.Select(seconds => TimeSpan.FromSeconds(seconds))],
        SurrogateSlope = Slope,
        Rate = Rate,
        ReadoutRate = 0,
        WeightGain = 2,
    };

    // Equation 11's difference of exponentials, scaled to unit area.
    private static double Convolve(Func<int, double> signal, int now, double synapseTau, double membraneTau)
    {
        var (a, b) = (Math.Exp(-BinSeconds / synapseTau), Math.Exp(-BinSeconds / membraneTau));
        return a == b
            ? signal(now)
            : Enumerable.Range(0, now + 1)
                .Sum(n => signal(now - n) * (1 - a) * (1 - b) * (Math.Pow(b, n + 1) - Math.Pow(a, n + 1)) / (b - a));
    }
}
