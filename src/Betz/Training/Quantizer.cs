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
        model.RequireFit(recording, needsTargets: true);
        if (recording.ValidBins(recording.Split.Train) == 0)
        {
            throw new InvalidInputException("The training part has no bins with data to calibrate on. Give it some with --split.");
        }

        return IntegerModel.Of(model, [.. Calibration.Stretches(model, recording, recording.Split.Train)]);
    }
}
