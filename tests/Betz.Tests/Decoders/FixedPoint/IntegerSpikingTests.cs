using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Decoders.FixedPoint;

/// <summary>Integer <c>hebbian</c> and <c>rsnn</c>, against the float decoders that they are made from.</summary>
public class IntegerSpikingTests
{
    private static readonly Recording Data = Simulated.Recording(3000);

    public static TheoryData<string> Decoders =>
    [
        "hebbian hidden=64,32 fast_rate=3e-4",
        "hebbian hidden=64,32 fast_rate=3e-4 recurrent=false threshold=0.5 factorised=true",
        "rsnn hidden=64",
        "rsnn hidden=40 fan_out=32 refractory=50ms settling=0",
    ];

    [Theory]
    [MemberData(nameof(Decoders))]
    public void It_scores_as_the_float_model_does_and_recovers_as_well(string decoder)
    {
        var trained = Trained(decoder);
        var integer = Quantizer.Quantize(trained, Data);
        Assert.InRange(R2(integer, Data) - R2(trained, Data), -0.02, 0.02);

        var turned = Data.Changed(target: (bin, axis, _) => axis == 0 ? Data.Target(bin)[1] : -Data.Target(bin)[0]);
        Assert.InRange(R2(integer, turned), double.MinValue, 0);

        // Scored with learning off again, so that echoing recent targets earns nothing.
        integer.Steps(turned, 0, 2000);
        trained.Steps(turned, 0, 2000);
        Assert.InRange(R2(integer, turned), Math.Max(0.2, R2(trained, turned) - 0.08), 1);
    }

    [Fact]
    public void Conversion_takes_the_updates_that_the_float_hebbian_still_holds()
    {
        var pending = Simulated.Model("hebbian hidden=24,12 fast_rate=3e-3");
        pending.Steps(Data, 0, 49);
        var settled = pending.Clone();
        settled.Reset();
        Assert.Equal(Quantizer.Quantize(settled, Data).Steps(Data, 0, 99), Quantizer.Quantize(pending, Data).Steps(Data, 0, 99));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Changes_far_below_the_second_byte_add_up_and_large_ones_saturate(int sign)
    {
        var synapses = new IntegerSynapses(new IntegerLayout(new()), "probe", 1, 1, hasBias: false);
        synapses.Adopt(new Matrix(1, 1), current: 1);
        var random = 1u;

        // Each change is 2⁻¹² of a weight's unit.
        for (var step = 0; step < 10 << 12; step++)
        {
            synapses.Learn(0, IntegerSynapses.One, [sign << 12], ref random);
        }

        Assert.Equal(10 * sign, synapses.Weights[0]);
        synapses.Learn(0, short.MaxValue, [sign * int.MaxValue], ref random);
        Assert.Equal(127 * sign, synapses.Weights[0]);
    }

    [Fact]
    public void Rsnn_with_128_neurons_learns_in_64_kB()
    {
        var model = Quantizer.Quantize(Simulated.Model("rsnn hidden=128", channels: 96), Simulated.Recording(100, channels: 96));
        Assert.InRange(((IntegerDecoder)model.Decoder).Layout.LearningBytes, 2 * 14_722, 64_000);
    }

    [Theory]
    [InlineData("hebbian", "rms", "partial")]
    [InlineData("hebbian", "updates", "slow")]
    [InlineData("rsnn", "mode", "reward")]
    [InlineData("rsnn", "neuron", "alif")]
    [InlineData("rsnn", "credit", "scalar")]
    [InlineData("rsnn", "adaptive_mix", "true")]
    [InlineData("rsnn", "error_tau", "100ms")]
    public void A_setting_that_it_cannot_follow_is_refused_by_name(string decoder, string key, string value)
    {
        var model = Simulated.Model($"{decoder} {key}={value}");
        var error = Assert.Throws<InvalidInputException>(() => Quantizer.Quantize(model, Data));
        Assert.Contains($"'{key}'", error.Message, StringComparison.Ordinal);
    }

    private static Model Trained(string decoder)
    {
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [Data], new TrainingOptions { Epochs = 3 });
        return model;
    }

    private static double R2(Model model, Recording recording) =>
        Evaluator.Evaluate(model, recording, new EvaluationOptions { Part = new BinRange(2000, 3000) }).Score.R2;
}
