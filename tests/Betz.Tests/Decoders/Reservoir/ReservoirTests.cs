using Betz.Decoders.Reservoir;
using Betz.Evaluation;
using Betz.Numerics;
using Betz.State;
using Betz.Training;
using CsCheck;
using Dense = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;

namespace Betz.Tests.Decoders.Reservoir;

public class ReservoirTests
{
    [Fact]
    public void Recursive_least_squares_equals_ridge_regression() => Gen.Select(Gen.Int[1, 70], Gen.Int).Sample(
        (size, seed) =>
        {
            const double ridge = 3;
            var rng = new Rng(seed);
            var x = Dense.Create(90, size, (_, _) => rng.Uniform(-1, 2));
            var y = Dense.Create(90, 2, (_, _) => rng.Uniform(-1, 1));
            var readout = new RlsReadout(new DecoderState(), "readout", size, 2, ridge);
            for (var n = 0; n < x.RowCount; n++)
            {
                x.Row(n).Select(value => (float)value).ToArray().CopyTo(readout.Features);
                readout.Learn(y.Row(n).Select(value => (float)value).ToArray());
            }

            var expected = ((x.Transpose() * x) + Dense.CreateDiagonal(size, size, ridge)).Solve(x.Transpose() * y);
            Assert.All(
                expected.EnumerateIndexed(),
                entry => Assert.Equal(entry.Item3, readout.Weights[entry.Item2, entry.Item1], 1e-4));
        },
        iter: 30,
        threads: 1);

    [Theory]
    [InlineData(0, 0.4, 0.6)]
    [InlineData(1e-5, -1.02, -0.98)]
    public void After_a_long_silence_it_follows_a_change_as_far_as_drift_allows(double drift, double low, double high)
    {
        var (readout, rng) = (new RlsReadout(new DecoderState(), "readout", 20, 1, ridge: 1, drift), new Rng(1));
        Teach(30_000, amplitude: 1, weight: 1);
        Teach(500_000, amplitude: 0, weight: 1);
        Assert.Equal(1, readout.Weights[0, 0], 0.02);
        Teach(10_000, amplitude: 1, weight: -1);
        Assert.InRange(readout.Weights[0, 0], low, high);

        void Teach(int samples, float amplitude, float weight)
        {
            for (var n = 0; n < samples; n++)
            {
                // All but the first feature are one constant, the worst case for rounding.
                readout.Features.Fill(1);
                readout.Features[0] = amplitude * rng.Uniform(-1, 1);
                readout.Learn([weight * readout.Features[0]]);
            }
        }
    }

    [Theory]
    [InlineData(8, 0.5)]
    [InlineData(150, 1.6)]
    public void The_weights_have_the_spectral_radius_asked_for(int neurons, double radius)
    {
        var weights = new Matrix(neurons, neurons);
        RandomConnections.Fill(weights, radius, new Rng(4));
        var eigenvalues = Dense.Create(neurons, neurons, (i, j) => weights[i, j]).Evd().EigenValues;
        Assert.Equal(radius, eigenvalues.Max(value => value.Magnitude), 0.02 * radius);
    }

    [Fact]
    public void An_unconnected_neuron_fires_at_the_analytic_rate()
    {
        var timing = new ReservoirTiming(Step: 1e-4, Membrane: 0.01, Refractory: 0.002, Rise: 0.002, Decay: 0.5);
        var (reservoir, drive) = (new SpikingReservoir(new DecoderState(), 8, 0, timing, new Rng(0)), new Matrix(1, 8));
        (drive[0, 0], drive[0, 1]) = (1.5f, 0.99f);
        for (var step = 0; step < 40_000; step++)
        {
            reservoir.Step(drive.Values);
        }

        Assert.Equal(0.01 / (0.002 + (0.01 * Math.Log(1.5 / 0.5))), reservoir.Rates[0], 0.015);
        Assert.Equal(0, reservoir.Rates[1], 1e-6);
    }

    [Fact]
    public void The_decoder_keeps_its_skill_through_a_long_labelled_rest()
    {
        var (data, model) = (Simulated.Recording(3000), Simulated.Model("force neurons=64"));
        var before = Trainer.Train(model, [data]).Test.R2;
        var rest = data.Changed((_, _, _) => 0, (_, _, _) => 0);
        for (var round = 0; round < 10; round++)
        {
            model.Steps(rest, 0, rest.Bins);
        }

        var after = Evaluator.Evaluate(model, data, new EvaluationOptions { Part = data.Split.Test }).Score.R2;
        Assert.InRange(before, 0.5, 1);
        Assert.InRange(after, before - 0.05, 1);
    }
}
