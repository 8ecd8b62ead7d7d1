using Betz.Models;
using Betz.Recordings;
using Betz.Studies.Comparisons;
using Betz.Training;

namespace Betz.Studies.Experiments;

/// <summary>Gives a trained model for some recordings and a seed.</summary>
internal sealed record ModelSource(string Name, Func<IReadOnlyList<Recording>, long, Model> Trained);

/// <summary>For studies that go on with a model after its training.</summary>
internal static class DecoderTraining
{
    public static Model ModelFor(this Contender decoder, Recording recording, long seed) =>
        Model.Create(decoder.Kind.Name, recording.Channels, recording.Outputs, recording.BinSeconds, decoder.Settings, seed);

    public static TrainingResult TrainOn(this Model model, Recording recording, int? epochs) =>
        model.TrainOn([recording], epochs);

    /// <summary>The saved model if there is one, and else each decoder, to be trained.</summary>
    public static List<ModelSource> ModelSources(this StudyRequest request) => request.Saved is { } saved
        ? [new(saved.DecoderName, (_, _) => saved.Clone())]
        : [.. request.Decoders.Select(decoder => new ModelSource(decoder.Name, (recordings, seed) =>
        {
            var model = decoder.ModelFor(recordings[0], seed);
            model.TrainOn(recordings, request.Epochs);
            return model;
        }))];

    private static TrainingResult TrainOn(this Model model, IReadOnlyList<Recording> recordings, int? epochs) =>
        Trainer.Train(model, recordings, new TrainingOptions { Epochs = epochs, Threads = 1 });
}
