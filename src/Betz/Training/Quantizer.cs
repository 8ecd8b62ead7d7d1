using Betz.Decoders.Integer;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Turns trained models into integer ones.</summary>
public static class Quantizer
{
    /// <summary>
    /// The integer twin of a <c>cascade</c>, <c>hebbian</c> or <c>rsnn</c> model, with ranges that suit the training part of a
    /// recording. The model itself is left as it is.
    /// </summary>
    /// <exception cref="InvalidInputException">The model has no integer form, or the recording does not fit it.</exception>
    public static Model Quantize(Model model, Recording recording)
    {
        IntegerModel.RequireTwin(model.Spec);
        model.RequireUnturned();
        model.RequireFit(recording, needsTargets: true);
        if (recording.ValidBins(recording.Split.Train) == 0)
        {
            throw new InvalidInputException(
                "The training part has no bins with data to calibrate on. Give it some with `Split`.");
        }

        RequireCounts(recording);
        return IntegerModel.Of(model, [.. Calibration.Stretches(model, recording, recording.Split.Train)]);
    }

    // Rounding and saturation may take a hundredth of the inputs' variance, and no more.
    private static void RequireCounts(Recording recording)
    {
        var errors = new float[recording.Channels];
        var scatter = Calibration.MeasureInputs([recording]).Sum(channel => channel.Scatter);
        var lost = Calibration.Measure([recording], errors.Length, Errors).Sum(channel => channel.Scatter);
        if (lost > 0.01 * scatter)
        {
            throw new InvalidInputException(
                "An integer model takes whole numbers up to 32767, and these inputs would not survive being rounded to them. " +
                "Train on spike counts, or rescale the inputs so that they span a few hundred.");
        }

        ReadOnlySpan<float> Errors(Recording one, int bin)
        {
            for (var c = 0; c < errors.Length; c++)
            {
                errors[c] = one.Input(bin)[c] - IntegerDecoder.ToCount(one.Input(bin)[c]);
            }

            return errors;
        }
    }
}
