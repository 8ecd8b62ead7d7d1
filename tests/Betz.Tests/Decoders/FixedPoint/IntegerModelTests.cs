using Betz.Decoders;
using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.State;
using Betz.Training;

namespace Betz.Tests.Decoders.FixedPoint;

public class IntegerModelTests
{
    private static readonly Recording Data = Simulated.Recording(3000);
    private static readonly Lazy<Model> Trained = new(() =>
    {
        var model = Simulated.Model("cascade preset=small");
        Trainer.Train(model, [Data], new TrainingOptions { Epochs = 2 });
        return model;
    });

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Inputs_are_scaled_as_the_float_model_scales_them(bool raw, bool track)
    {
        // Rates double; later one channel dies, a value goes missing, and the whole array falls silent for a while.
        var drifted = Data.Changed((bin, c, count) =>
            (bin, c) is ( > 500, 3) or ( > 2000 and < 2100, _) ? 0
            : (bin, c) is (900, 5) ? float.NaN
            : (2 * count) + (c == 3 ? 2 : 0));
        var scaler = new InputScaler(
            new DecoderState(), Data.Channels, Data.BinSeconds, raw ? InputScaling.Raw : InputScaling.Standardised);
        scaler.Fit(Calibration.Measure([Data], Data.Channels, (recording, bin) => recording.Input(bin)));
        var state = new DecoderState();
        var twin = new IntegerInput(new IntegerLayout(state), new DecoderContext(Data.Channels, 2, Data.BinSeconds, 0, state));
        scaler.CopyTo(twin);
        var (expected, refused, distance) = (new float[Data.Channels], 0, 0.0);
        for (var bin = 0; bin < Data.Bins; bin++)
        {
            var whole = scaler.Scale(drifted.Input(bin), expected, track);
            var scaled = twin.Scale([.. drifted.Input(bin).ToArray().Select(IntegerDecoder.ToCount)], track).ToArray();
            distance += expected.Zip(scaled, (real, q8) => Math.Abs(real - (q8 / 256.0))).Max();
            refused += twin.TakeLabel() == whole ? 0 : 1;
        }

        Assert.InRange(distance / Data.Bins, 0, 0.01);
        Assert.InRange(refused, 0, 1);
    }

    [Theory]
    [InlineData(Adaptation.None)]
    [InlineData(Adaptation.Inputs)]
    [InlineData(Adaptation.Targets)]
    public void The_integer_cascade_scores_as_its_float_model_does(Adaptation adaptation)
    {
        // With labels it must relearn from scratch, since the other population is tuned differently.
        var later = adaptation == Adaptation.Targets
            ? Simulated.Recording(3000, seed: 2)
            : Data.Changed((_, c, count) => count + (c % 2));
        var playback =
            new Playback(later, new BinRange(0, later.Bins)) { Policy = RunPolicy.Adapting(adaptation), SkippedBins = 1500 };
        var expected = playback.Run(Trained.Value.Clone()).R2;
        Assert.InRange(expected, 0.3, 1);
        Assert.Equal(expected, playback.Run(Quantizer.Quantize(Trained.Value, Data)).R2, 0.03);
    }

    [Fact]
    public void Quantizing_leaves_the_float_model_as_it_is()
    {
        var before = Checkpoint.Serialise(Trained.Value);
        Quantizer.Quantize(Trained.Value, Data);
        Assert.Equal(before, Checkpoint.Serialise(Trained.Value));
    }
}
