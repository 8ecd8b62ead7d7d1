using Betz.Models;
using Betz.Recordings;
using Betz.Studies.Comparisons;
using Betz.Training;

namespace Betz.Studies.Experiments;

/// <summary>For studies that go on with a model after its training.</summary>
internal static class DecoderTraining
{
    public static Model ModelFor(this Contender decoder, Recording recording, long seed) =>
        Model.Create(decoder.Kind.Name, recording.Channels, recording.Outputs, recording.BinSeconds, decoder.Settings, seed);

    public static TrainingResult TrainOn(this Model model, Recording recording, int? epochs) =>
        Trainer.Train(model, [recording], new TrainingOptions { Epochs = epochs, Threads = 1 });
}
