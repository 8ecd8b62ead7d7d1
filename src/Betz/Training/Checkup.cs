using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Training;

/// <summary>What a user should hear about a model before and after its training.</summary>
internal static class Checkup
{
    private const int Windows = 6;

    /// <summary>No electrode counts this many spikes in a bin on average, or this many without their being whole.</summary>
    private const double WildMean = 50, WildFraction = 20;

    /// <summary>Advice for a decoder that takes its inputs as spike counts, when they plainly are none.</summary>
    public static string? OfInputs(Model model, Recording recording)
    {
        if (model.Spec.Options.InputScaling != InputScaling.Raw || model.Encoder is not null)
        {
            return null;
        }

        var inputs = Calibration.MeasureInputs([recording]);
        var whole = Enumerable.Range(0, recording.Split.Train.End)
            .All(bin => !recording.IsValid(bin) || TensorPrimitives.IsIntegerAll(recording.Input(bin)));
        var wild = Array.FindIndex(
            inputs, input => input.Min < 0 || input.Mean > WildMean || (!whole && input.Max > WildFraction));
        return wild < 0 ? null :
            $"{model.DecoderName} takes its inputs as spike counts, but '{recording.ChannelNames[wild]}' runs from " +
            $"{inputs[wild].Min:G4} to {inputs[wild].Max:G4}. Add `Encode: population` (or rate, or delta).";
    }

    /// <summary>Names the classes that training could not teach.</summary>
    public static string? OfClasses(IReadOnlyList<Recording> recordings)
    {
        if (!recordings[0].HasClasses)
        {
            return null;
        }

        var targets = Calibration.Measure(recordings, recordings[0].Outputs, (recording, bin) => recording.Target(bin));
        string[] untaught = [.. recordings[0].TargetNames.Where((_, at) => targets[at].Max < 1)];
        return untaught.Length == 0 ? null :
            $"The training part has no bin of {string.Join(", ", untaught)}, which will never be decoded. If the classes come " +
            "in blocks, reorder the trials so that every part and fold has some of each.";
    }

    /// <summary>Watches a copy of a trained model over the end of the training part, still learning if it can.</summary>
    public static HealthMonitor OfTrained(Model model, Recording recording)
    {
        var train = recording.Split.Train;
        var end = train with { Start = Math.Max(train.Start, train.End - (Windows * HealthMonitor.WindowBinsOf(model))) };
        var policy = RunPolicy.Training(model.CanLearn ? Adaptation.Targets : Adaptation.None) with { Watches = true };
        new Playback(recording, end) { Policy = policy }.Run(model.Clone(), out var runner);
        runner.Health!.Finish();
        return runner.Health;
    }
}
