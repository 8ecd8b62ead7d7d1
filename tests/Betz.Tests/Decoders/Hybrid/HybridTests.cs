using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Layers;
using Betz.Decoders.Hybrid;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using Betz.Training;
using CsCheck;

namespace Betz.Tests.Decoders.Hybrid;

public class HybridTests
{
    private const string Small = "kernel=2 blocks=1 filters=12 hidden=16 batch=4 rate=0.01";

    [Theory]
    [InlineData("rtnet", 46, 96, 62.5, true)]
    [InlineData("srtnet", 46, 96, 62.5, true)]
    [InlineData("bmnet", 652, 1308, 31.25, false)]
    public void The_timing_is_the_papers(string decoder, int field, double latency, double rate, bool realTime)
    {
        var timing = Model.Create(decoder, 4, 2, 0.004).Timing!;
        Assert.Equal(
            (field, latency, rate, realTime),
            (timing.ReceptiveField, timing.LatencyMilliseconds, timing.RateHertz, timing.IsRealTime));
    }

    [Theory]
    [InlineData(9, 2)]
    [InlineData(2, 3)]
    public void A_keypoint_depends_on_exactly_the_receptive_field(int kernel, int blocks)
    {
        var (geometry, state) = (new HybridGeometry(kernel, blocks), new Betz.State.DecoderState());
        var chain = new Chain([.. Enumerable.Range(0, blocks).Select(
            i => new ConvolutionBlock($"block{i}", geometry.Size(i), 1, 1, NumberFormat.Single, state, new Rng(1)))]);
        foreach (var synapses in chain.Parameters)
        {
            for (var row = 0; row <= synapses.Inputs; row++)
            {
                synapses.Weights[row, 0] = row < synapses.Inputs ? 1 : 0;
            }
        }

        const int bins = 64;
        Assert.Equal(
            Enumerable.Range(bins - geometry.ReceptiveField, geometry.ReceptiveField), Enumerable.Range(0, bins).Where(Reaches));

        bool Reaches(int spike)
        {
            state.ClearActivity();
            return Enumerable.Range(0, bins).Select(bin => chain.Step([bin == spike ? 1 : 0]).ToArray()).ToList()[^1][0] > 0;
        }
    }

    [Theory]
    [InlineData("rtnet", 0.06)]
    [InlineData("rtnet", 0.5)]
    [InlineData("rtnet precision=single merge=before-lif first_group=7", 0.1)]
    [InlineData("srtnet merge=after-lif", 0.1)]
    [InlineData("srtnet", 0.5)]
    [InlineData("bmnet", 0.1)]
    public void A_stream_equals_the_whole_sequence(string description, double density)
    {
        const string NoDropout = "dropout=0 input_dropout=0 channel_dropout=0";
        var decoder = (HybridDecoder)Simulated.Model($"{description} membrane_tau=2s kernel_smoothing=0 {NoDropout}").Decoder;
        var (shape, random) = (new BatchShape(Steps: 1501, Sequences: 2), new Random(1));
        var input = new RowBlock(new Matrix(shape.Rows, Simulated.Channels));
        for (var i = 0; i < shape.Rows * Simulated.Channels; i++)
        {
            input.Row(i / Simulated.Channels)[i % Simulated.Channels] = random.NextDouble() < density ? random.Next(1, 4) : 0;
        }

        var whole = new NetworkPass(decoder.Layers, shape).Forward(input, new Rng(3));
        var (output, seen) = (new float[2], new HashSet<float>());
        for (var step = 0; step < shape.Steps; step++)
        {
            decoder.Predict(shape.At(input, step).Row(1), output);
            Assert.Equal(shape.At(whole, step).Row(1).ToArray(), output, (a, b) => Math.Abs(a - b) < 1e-5);
            seen.Add(output[0]);
        }

        Assert.InRange(seen.Count, 1000, shape.Steps);
    }

    [Fact]
    public void A_stream_computes_nothing_twice()
    {
        var cost = Evaluator.Evaluate(Simulated.Model("rtnet"), Simulated.Recording(400)).Cost;
        const double spiking = (40 * 56) + (3 * 56 * 56) + (56 * 2);
        Assert.Equal((9 * Simulated.Channels * 40) + (18 * 40 * 40 / 2) + (spiking / 4), cost.DenseOps, 1e-6);
    }

    [Theory]
    [InlineData("rtnet", 16, 16)]
    [InlineData("srtnet", 9, 6)]
    public void The_footprint_is_the_packed_size(string decoder, int weightBits, int bufferBits)
    {
        const int weights = (((9 * 96) + 1) * 40) + (((18 * 40) + 1) * 40) + ((41 + 56 + 57 + 56) * 56) + (57 * 2);
        const int buffers = (12 * 96) + (19 * 40) + (4 * 56), words = (3 * 2) + 3;
        var cost = Evaluator.Evaluate(Simulated.Model(decoder, channels: 96), Simulated.Recording(50, channels: 96)).Cost;
        Assert.Equal(Math.Ceiling(((weights * weightBits) + (buffers * bufferBits) + (words * 32)) / 8.0), cost.FootprintBytes);
    }

    [Fact]
    public void Rounding_matches_half_precision_and_fixed_point() => Gen.Select(Gen.Float[-2, 2], Gen.Int[-28, 14]).Sample(
        (mantissa, exponent) =>
        {
            var value = Math.Min(MathF.ScaleB(mantissa, exponent), 65504);
            Assert.Equal((float)(Half)value, Rounded(NumberFormat.Half, value));
            Assert.Equal(Math.Clamp(MathF.Round(value * 128), -255, 255) / 128, Rounded(NumberFormat.Fixed(7), value));
            Assert.Equal(value, Rounded(NumberFormat.Single, value));
        },
        seed: "0000000000001",
        iter: 2000);

    [Fact]
    public void Trained_weights_and_buffers_lie_on_their_grids()
    {
        var model = Trained($"srtnet {Small}");
        model.Steps(Simulated.Recording(50), 0, 50);
        Assert.All(Weights(model), weight => Assert.Equal(Rounded(NumberFormat.Fixed(7), weight), weight));
        var held = model.Decoder.State.Saved.Where(buffer => buffer.Name is "block1.buffer" or "hidden1.memory")
            .SelectMany(buffer => Enumerable.Range(0, buffer.ByteLength / 4).Select(buffer.FloatAt)).ToList();
        Assert.All(held, value => Assert.Equal(Rounded(NumberFormat.Fixed(4), value), value));
        Assert.InRange(held.Distinct().Count(), 5, 63);
    }

    [Fact]
    public void Pruning_and_penalties_each_do_their_part()
    {
        Assert.Equal(0.6, Cost("prune=0.6").ConnectionSparsity, 0.01);
        Assert.True(Cost("spike_penalty=3").ActivationSparsity > Cost("spike_penalty=0").ActivationSparsity + 0.05);
        Assert.True(Size("weight_penalty=0.01") < 0.7 * Size("weight_penalty=0"));

        static Cost Cost(string setting) =>
            Evaluator.Evaluate(Trained($"rtnet {Small} {setting}"), Simulated.Recording(300)).Cost;

        static float Size(string setting) => Weights(Trained($"rtnet {Small} {setting}")).Sum(Math.Abs);
    }

    [Theory]
    [InlineData("bmnet", "kernels span 652 bins")]
    [InlineData("rtnet kernel=4096 blocks=8", "the limit is 100000")]
    [InlineData("rtnet sequence=60s", "'sequence' is 1200 bins")]
    [InlineData("rtnet merge=after-lif first_group=24", "first_group")]
    public void Sizes_that_do_not_fit_are_refused(string description, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Trained(description)).Message);

    [Fact]
    public void Long_kernels_are_refused_before_training_copies_them()
    {
        var (model, data) = (Simulated.Model("rtnet kernel=256"), Simulated.Recording(300));
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("kernels span", Assert.Throws<InvalidInputException>(() => Trainer.Train(model, [data])).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, model.WeightBytes / 2);
    }

    [Fact]
    public void The_closed_loop_refuses_kernels_longer_than_a_reach_and_runs_those_it_suggests()
    {
        Assert.Contains("`Set: kernel=2` `Set: blocks=1`", Assert.Throws<InvalidInputException>(() => Calibrated("")).Message);
        var session = Calibrated("kernel=2 blocks=1");
        Assert.InRange(session.Probe(session.Model).Average(reach => reach.Seconds), 0.2, 1);

        static Session Calibrated(string settings)
        {
            var task = ReachTasks.Configure("cursor", new Dictionary<string, string>());
            var plan = SimulationPlan.For(task, Catalogue.Find("rtnet"), DecoderPreset.Pairs(settings));
            var preset = plan.Preset with { Calibration = CalibrationKind.Offline, OfflineReaches = 100, Epochs = 2 };
            var session = new Session(plan with { Preset = preset, Probes = 8 }, seed: 0, tuned: true);
            session.Calibrate();
            return session;
        }
    }

    private static Model Trained(string description)
    {
        var model = Simulated.Model(description);
        Trainer.Train(model, [Simulated.Recording(800)], new TrainingOptions { Epochs = 2 });
        return model;
    }

    private static IEnumerable<float> Weights(Model model) => ((HybridDecoder)model.Decoder).Layers
        .SelectMany(layer => layer.Parameters).SelectMany(synapses => synapses.Weights.Values.ToArray());

    private static float Rounded(NumberFormat format, float value)
    {
        var row = new float[Matrix.Alignment];
        row[0] = value;
        format.Round(row);
        return row[0];
    }
}
