using Betz.Decoders;
using Betz.Decoders.Recurrent;
using Betz.Numerics;
using Betz.State;

namespace Betz.Tests.Decoders.Recurrent;

public class RecurrentRuleTests
{
    private const int Channels = 5, Size = 40, Steps = 150;

    [Theory]
    [InlineData(false, 0, 0.05)]
    [InlineData(true, 0, 0.05)]
    [InlineData(false, 50, 0.025)]
    [InlineData(true, 50, 0.025)]
    public void Without_recurrent_weights_eprop_sums_to_the_backpropagated_gradient(
        bool adaptive, int refractoryMs, double binSeconds)
    {
        var options = Eprop(adaptive) with { Refractory = TimeSpan.FromMilliseconds(refractoryMs) };
        Assert.All([1, 2, 3], seed => Assert.InRange(GradientMismatch(options, binSeconds, seed), 0, 1e-5));
    }

    [Fact]
    public void With_random_feedback_it_does_not() =>
        Assert.InRange(GradientMismatch(Eprop(adaptive: false) with { Feedback = EpropFeedback.Random }, 0.05, seed: 1), 0.5, 10);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_recurrent_step_of_rsnn_is_the_filtered_error_times_the_mixed_sums_of_past_coincidences(bool scalar)
    {
        var options = new RsnnOptions
        {
            Hidden = Size,
            InputGain = 1,
            Credit = scalar ? RsnnCredit.Scalar : RsnnCredit.Neuron,
            ErrorTau = TimeSpan.FromSeconds(0.2),
        };
        var (context, layer, readout, rng) = Parts(options, 0.05);
        var (rule, spikes) = (new DualTraceRule(layer, options, context), new List<float[]>());
        for (var t = 0; t < Steps; t++)
        {
            layer.Step(Noise(rng, Channels));
            rule.Trace();
            spikes.Add(layer.Spikes.ToArray());
        }

        readout.Compare([1, -0.25f]);
        layer.Recurrent.Values.Clear();
        rule.Step(readout, new float[layer.Incoming.Stride], inputStep: 0, recurrentStep: 1);
        Assert.Contains(layer.Recurrent.Values.ToArray(), change => Math.Abs(change) > 1e-3);
        foreach (var (i, k, j) in RecurrentSynapses(layer))
        {
            var error = scalar ? 0.75 / Math.Sqrt(2 * Size) : readout.Weights[j, 0] - (0.25 * readout.Weights[j, 1]);
            var trace = Enumerable.Range(1, Steps - 1)
                .Sum(t => spikes[t - 1][i] * spikes[t][j]
                    * ((0.7 * Kernel(0.1, Steps - 1 - t)) + (0.3 * Kernel(0.7, Steps - 1 - t))));
            Assert.Equal(Kernel(0.2, 0) * error * trace, layer.Recurrent[i, k], 1e-6);
        }

        static double Kernel(double tau, int lag) => (1 - Math.Exp(-0.05 / tau)) * Math.Exp(-0.05 * lag / tau);
    }

    [Fact]
    public void A_spike_reaches_only_its_own_targets_in_the_next_bin()
    {
        var options = new RsnnOptions { Hidden = Size, InputGain = 0, RecurrentGain = 1 };
        var (_, layer, _, _) = Parts(options, 0.05);
        layer.Incoming.Values.Clear();
        layer.Incoming[Channels, 7] = 1.5f;
        layer.Recurrent.Values.Clear();
        layer.Recurrent[7, 3] = 2;
        layer.Step(new float[Channels]);
        Assert.Equal([7], Fired());
        layer.Step(new float[Channels]);
        Assert.Equal(new[] { 7, layer.FirstTarget(7) + 3 }.Order(), Fired());

        int[] Fired() => [.. Enumerable.Range(0, Size).Where(j => layer.Spikes[j] > 0)];
    }

    [Theory]
    [InlineData(true, 1, 0)]
    [InlineData(false, 0.7, 0.3)]
    public void A_jump_in_the_errors_moves_an_adaptive_mix_to_the_fast_trace(bool adaptive, double fast, double slow)
    {
        var mix = new TraceMix(new RsnnOptions { AdaptiveMix = adaptive }, new DecoderState(), new(0.05));
        Assert.Equal(0.7, Enumerable.Range(0, 3000).Max(_ => mix.Observe(0.2f).Fast), 1e-3);
        var after = Enumerable.Range(0, 100).Select(_ => mix.Observe(2)).ToList()[^1];
        Assert.Equal(fast, after.Fast, 1e-6);
        Assert.Equal(slow, after.Slow, 1e-6);
    }

    private static EpropOptions Eprop(bool adaptive) => new()
    {
        Hidden = Size,
        InputGain = 1,
        RecurrentGain = 0,
        Neuron = adaptive ? NeuronModel.Alif : NeuronModel.Lif,
        Adaptation = 0.4,
    };

    /// <summary>
    /// The larger, for the two matrices, of ‖update + gradient‖ / ‖gradient‖, where the loss is half the squared error.
    /// </summary>
    private static double GradientMismatch(EpropOptions options, double binSeconds, int seed)
    {
        var (context, layer, readout, rng) = Parts(options, binSeconds, seed);
        var rule = new EpropRule(layer, options, context);
        var (inputs, targets) = (new float[Steps][], new float[Steps][]);
        Matrix[] matrices = [layer.Incoming, layer.Recurrent];
        var starts = matrices.Select(matrix => matrix.Values.ToArray()).ToArray();
        var updates = matrices.Select(matrix => new Matrix(matrix.Rows, matrix.Columns)).ToArray();
        for (var t = 0; t < Steps; t++)
        {
            layer.Step(Noise(rng, Channels));
            (inputs[t], targets[t]) = (layer.Input.ToArray(), Noise(rng, 2));
            readout.Respond(layer.Rates[..Size]);
            readout.Compare(targets[t]);
            rule.Trace();

            // The step lands in the sums, and the weights stay as they were.
            Load(m => updates[m].Values.ToArray());
            rule.Step(readout, new float[layer.Incoming.Stride], 1 / layer.Timing.Pace, 1 / layer.Timing.Pace);
            layer.Incoming.Values.CopyTo(updates[0].Values);
            layer.Recurrent.Values.CopyTo(updates[1].Values);
            Load(m => starts[m]);
        }

        var (times, cells) = (Enumerable.Range(0, Steps).ToArray(), Enumerable.Range(0, Size).ToArray());
        var rows = Enumerable.Range(0, Channels + 1).ToArray();
        var neurons = Array.ConvertAll(cells, j => new UnrolledNeuron(
            layer.Neurons,
            layer.RateDecays[j],
            1 / layer.Timing.Pace,
            Array.ConvertAll(times, t => rows.Sum(i => (double)inputs[t][i] * layer.Incoming[i, j]))));
        var misses = Array.ConvertAll(times, t => (First: Miss(t, 0), Second: Miss(t, 1)));
        var byDrive = Array.ConvertAll(cells, j => neurons[j].Backward(
            t => (misses[t].First * readout.Weights[j, 0]) + (misses[t].Second * readout.Weights[j, 1])));
        return Math.Max(
            Mismatch([.. from i in rows from j in cells select (updates[0][i, j], times.Sum(t => byDrive[j][t] * inputs[t][i]))]),
            Mismatch([.. RecurrentSynapses(layer).Select(
                s => (updates[1][s.From, s.Column], times[1..].Sum(t => byDrive[s.To][t] * neurons[s.From].Spikes[t - 1])))]));

        double Miss(int t, int output) => cells.Sum(j => neurons[j].Rates[t] * readout.Weights[j, output]) - targets[t][output];

        void Load(Func<int, float[]> values)
        {
            values(0).CopyTo(layer.Incoming.Values);
            values(1).CopyTo(layer.Recurrent.Values);
        }

        static double Mismatch((float Update, double Gradient)[] pairs) =>
            Math.Sqrt(pairs.Sum(p => Math.Pow(p.Update + p.Gradient, 2)) / pairs.Sum(p => p.Gradient * p.Gradient));
    }

    private static (DecoderContext Context, RecurrentLayer Layer, DeltaReadout Readout, Rng Rng) Parts(
        RecurrentOptions options, double binSeconds, int seed = 1)
    {
        var (context, rng) = (new DecoderContext(Channels, 2, binSeconds, seed, new DecoderState()), new Rng(seed));
        var readout = new DeltaReadout(context.State, "readout", Size, 2);
        rng.FillUniform(readout.Weights, 0.1);
        return (context, new RecurrentLayer(options, context, rng), readout, rng);
    }

    private static IEnumerable<(int From, int Column, int To)> RecurrentSynapses(RecurrentLayer layer) =>
        from i in Enumerable.Range(0, Size)
        from k in Enumerable.Range(0, layer.Recurrent.Columns)
        where layer.FirstTarget(i) + k < Size
        select (i, k, layer.FirstTarget(i) + k);

    private static float[] Noise(Rng rng, int count) => [.. Enumerable.Range(0, count).Select(_ => rng.Uniform(-1.5, 1.5))];
}
