using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Decoders.Cascade;
using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.State;
using Betz.Training;
using CsCheck;

namespace Betz.Tests.Decoders.Cascade;

public class RecurrentBranchTests
{
    private const string Small = "cascade hidden=32,16 latents=8 recurrent=32 filters=25ms readout_tau=50ms";

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.02)]
    public void Errors_that_go_back_through_the_bins_are_the_gradient_by_finite_differences(double binSeconds)
    {
        const int bins = 12, channels = 3;
        var context = new DecoderContext(channels, 1, binSeconds, 0, new DecoderState());
        var shape = new RecurrentShape(new CascadeOptions { Latents = 2, Recurrent = 16 }, context, new BinTiming(binSeconds));
        var network = new RecurrentNetwork(context.State, "network", StateRole.Weights, shape);
        var (rng, rows, wanted) = (new Rng(1), new Matrix(bins, RecurrentBin.Length(shape)), new Matrix(bins, shape.Units));
        var inputs = new Matrix(bins, channels);
        network.Initialise(rng);
        rng.FillUniform(network.Gates, 0.5);
        rng.FillUniform(inputs, 2);
        rng.FillUniform(wanted, 0.02);

        Gain();
        var (ofGates, ofMixing) = (new Matrix(shape.Features, shape.Drives), new Matrix(channels, shape.Latents));
        var errors = new RecurrentErrors(context.State, shape);
        for (var t = bins - 1; t >= 0; t--)
        {
            var bin = new RecurrentBin(rows.PaddedRow(t), shape);
            wanted.Row(t).CopyTo(bin.SignalErrors);
            errors.GoBackThroughUnits(bin);
            errors.GoBackThroughGates(network.Gates, new float[shape.Features], new float[shape.Drives]);
            Kernels.AddOuter(ofGates, bin.Features[..shape.Features], errors.Drives);
            Kernels.AddOuter(ofMixing, inputs.Row(t), errors.Latents);
        }

        TensorPrimitives.Multiply(ofMixing.Values, shape.Filter.Gains[0], ofMixing.Values);
        foreach (var (weights, gradient) in new[] { (network.Gates, ofGates), (network.Mixing, ofMixing) })
        {
            var largest = Math.Abs(TensorPrimitives.MaxMagnitude(gradient.Values));
            Assert.True(largest > 0.01);
            for (var trial = 0; trial < 100; trial++)
            {
                var (row, column) = (rng.Next(weights.Rows), rng.Next(weights.Columns));
                weights[row, column] += 0.002f;
                var above = Gain();
                weights[row, column] -= 0.004f;
                var below = Gain();
                weights[row, column] += 0.002f;
                Assert.Equal((above - below) / 0.004, gradient[row, column], 0.01 * largest);
            }
        }

        double Gain()
        {
            context.State.ClearActivity();
            return Enumerable.Range(0, bins).Sum(t =>
            {
                var bin = new RecurrentBin(rows.PaddedRow(t), shape);
                inputs.Row(t).CopyTo(bin.Channels);
                network.Advance(bin, fires: false);
                return (double)TensorPrimitives.Dot(network.Spikes, wanted.Row(t));
            });
        }
    }

    [Fact]
    public void Each_run_of_bins_is_handed_back_latest_first_during_the_next() => Gen.Int[1, 40].Sample(
        slots =>
        {
            var (window, held) = (new CreditWindow([(2 * slots) - 1], new byte[slots]), new int[slots]);
            for (var bin = 0; bin < 5 * slots; bin++)
            {
                window.Turn();
                Assert.Equal(bin % slots == 0, window.IsAtEndOfRun);
                Assert.True(bin < slots || held[window.Slot] == bin - 1 - (2 * (bin % slots)));
                held[window.Slot] = bin;
            }
        },
        seed: "0000000000001",
        iter: 20);

    [Theory]
    [InlineData(0.3f, new float[] { 2, 2, 3, 2 })]
    [InlineData(-0.05f, new float[] { 0, 0, -1, 0 })]
    public void A_signal_is_told_in_whole_spikes_of_its_sign(float signal, float[] expected)
    {
        var rows = new Matrix(2, 1);
        Assert.Equal(expected, expected.Select(_ =>
        {
            rows[0, 0] = signal;
            GatedNeuron.Fire(rows.PaddedRow(0), rows.PaddedRow(1));
            return rows[0, 0] * GatedNeuron.SpikesPerUnit;
        }).ToArray());
    }

    [Fact]
    public void It_recalls_what_the_filters_have_forgotten_and_needs_its_window_for_that()
    {
        var recurrent = TestR2(Small);
        Assert.InRange(TestR2(Small.Replace("recurrent=32", "recurrent=0")), 0, recurrent - 0.2);
        Assert.InRange(TestR2($"{Small} credit=50ms"), 0, recurrent - 0.1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Trials_shorter_than_the_window_teach_it(bool inIntegers)
    {
        var (day, model) = (Simulated.Recording(4000), Simulated.Model(Small));
        model = inIntegers ? Quantizer.Quantize(model, day) : model;
        var gates = inIntegers ? "recurrent_learner_weights" : "recurrent.learner.gates";
        var before = FirstValues(model, gates);
        for (var trial = 0; trial < 10; trial++)
        {
            model.Reset();
            model.Steps(day, 10 * trial, 10 * (trial + 1));
        }

        // Decay alone would make none larger.
        Assert.Contains(before.Zip(FirstValues(model, gates)), pair => Math.Abs(pair.Second) > Math.Abs(pair.First));

        static float[] FirstValues(Model model, string name) =>
            [.. Enumerable.Range(0, 300).Select(model.Decoder.State.Find(name).FloatAt)];
    }

    [Fact]
    public void The_integer_twin_goes_on_learning_to_recall()
    {
        var (day, model) = (Delayed(12_000), Simulated.Model(Small));
        Trainer.Train(model, [Delayed(1500)], new TrainingOptions { Epochs = 1 });
        var twin = Quantizer.Quantize(model, day);
        var before = Evaluator.Evaluate(twin, day).Score.R2;
        for (var pass = 0; pass < 3; pass++)
        {
            model.Steps(day, 0, day.Bins);
            twin.Steps(day, 0, day.Bins);
        }

        var after = Evaluator.Evaluate(twin, day).Score.R2;
        Assert.InRange(after, before + 0.1, 1);
        Assert.Equal(Evaluator.Evaluate(model, day).Score.R2, after, 0.1);
    }

    [Fact]
    public void A_size_that_fills_no_whole_vector_is_refused_with_one_that_does() => Assert.Contains(
        "such as 48", Assert.Throws<InvalidInputException>(() => Simulated.Model("cascade recurrent=40")).Message);

    /// <summary>The targets are the movement of three quarters of a second ago.</summary>
    private static Recording Delayed(int bins)
    {
        var day = Simulated.Recording(bins);
        return day.Changed(target: (bin, axis, _) => day.Target(Math.Max(bin - 15, 0))[axis]);
    }

    private static double TestR2(string decoder) =>
        Trainer.Train(Simulated.Model(decoder), [Delayed(12_000)], new TrainingOptions { Epochs = 6 }).Test.R2;
}
