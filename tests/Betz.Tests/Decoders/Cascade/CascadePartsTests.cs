using Betz.Decoders;
using Betz.Decoders.Cascade;
using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;
using CsCheck;

using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Tests.Decoders.Cascade;

public class CascadePartsTests
{
    [Fact]
    public void Every_filter_stage_passes_white_noise_at_unit_variance() => Gen.Float[0, 0.98f].Array[1, 6].Sample(
        decays =>
        {
            // The variance of filtered white noise is the energy of the impulse response.
            var (chain, stages, impulse) = (new FilterChain(decays), new Matrix(decays.Length, 1), new float[Matrix.Alignment]);
            var energy = new double[decays.Length];
            for (var bin = 0; bin < 3000; bin++)
            {
                impulse[0] = bin == 0 ? 1 : 0;
                chain.Advance(stages, impulse);
                for (var f = 0; f < decays.Length; f++)
                {
                    energy[f] += stages[f, 0] * stages[f, 0];
                }
            }

            Assert.All(energy, value => Assert.Equal(1, value, 1e-3));
        },
        seed: "0000000000001",
        iter: 30);

    [Theory]
    [InlineData(2.5f, new float[] { 2, 2, 3, 2 })]
    [InlineData(0.4f, new float[] { 0, 0, 1, 0 })]
    [InlineData(-3, new float[] { 0, 0, 0, 0 })]
    [InlineData(50, new float[] { 8, 8, 8, 8 })]
    public void A_neuron_fires_whole_spikes_and_carries_the_rest(float current, float[] expected)
    {
        var rows = new Matrix(3, 1) { [0, 0] = current };
        Assert.Equal(expected, expected.Select(_ =>
        {
            BurstingNeuron.Fire(rows.PaddedRow(0), rows.PaddedRow(1), rows.PaddedRow(2));
            return rows[2, 0];
        }).ToArray());
    }

    [Fact]
    public void The_whitener_settles_on_the_damped_inverse_covariance()
    {
        var mixing = Dense.Build.DenseOfArray(new double[,] { { 2, 0, 0 }, { 1.8, 0.5, 0 }, { 0, 0.3, 0.4 } });
        var (whitener, rng) = (new Whitener(new DecoderState(), "whitener", 3, damping: 0.2), new Rng(1));
        for (var step = 0; step < 20_000; step++)
        {
            var noise = Dense.Build.Dense(3, 1, (_, _) => rng.Normal());
            float[] input = [.. (mixing * noise).Enumerate().Select(value => (float)value)];
            whitener.Whiten(input);
            whitener.Update(input);
        }

        var covariance = mixing * mixing.Transpose();
        var expected = (covariance + (Dense.Build.DenseIdentity(3) * (0.2 * covariance.Trace() / 3))).Inverse().Column(0);
        var whitened = whitener.Whiten([1, 0, 0]).ToArray().Select(value => (double)value);
        Assert.Equal(expected, whitened, (a, b) => Math.Abs(a - b) < 0.06);
    }

    [Fact]
    public void Channel_traces_are_the_derivative_of_the_latent_filters_by_the_mixing_weights()
    {
        var options = new CascadeOptions { Hidden = [4, 3], Latents = 2 };
        var chain = new FilterChain([0.1f, 0.5f, 0.8f]);
        var traces = new Matrix(chain.Stages, 3);
        var (plain, nudged, rng) = (Network(0), Network(0.5f), new Rng(3));
        for (var bin = 0; bin < 20; bin++)
        {
            var input = new Matrix(1, 3);
            rng.FillUniform(input, 1);
            plain.Absorb(input.Row(0));
            nudged.Absorb(input.Row(0));
            chain.Advance(traces, input.Values);
        }

        plain.Respond();
        nudged.Respond();
        for (var f = 0; f < chain.Stages; f++)
        {
            Assert.Equal(traces[f, 2], (nudged.First.Input[(2 * f) + 1] - plain.First.Input[(2 * f) + 1]) / 0.5, 1e-4);
        }

        CascadeNetwork Network(float nudge)
        {
            var context = new DecoderContext(3, 2, 0.05, 0, new DecoderState());
            var network = new CascadeNetwork("n", StateRole.Weights, options, context, chain, 0.9f);
            new Rng(2).FillUniform(network.Mixing, 1);
            network.Mixing[2, 1] += nudge;
            return network;
        }
    }
}
