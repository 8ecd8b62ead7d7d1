using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>A recording with the moments by which its inputs are scaled while several train one model.</summary>
internal sealed record CalibratedRecording(Recording Recording, Moments[] Inputs)
{
    /// <summary>Gives the model this input scaling, and returns the recording to run it on.</summary>
    public Recording Enter(Model model)
    {
        model.InputScaler.Fit(Inputs);
        return Recording;
    }
}
