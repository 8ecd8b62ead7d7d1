using Betz.Models;
using Betz.Settings;

namespace Betz.Live.Keeping;

/// <summary>Going on from the checkpoint of an earlier server.</summary>
internal static class Resumption
{
    /// <summary>Opens a checkpoint, which must be one of the given model.</summary>
    public static Model Open(string path, Model model)
    {
        var saved = Model.Load(path);
        var difference = (saved.Channels, saved.Outputs) != (model.Channels, model.Outputs)
                ? $"it has {saved.Channels} channels and {saved.Outputs} outputs"
            : saved.DecoderName != model.DecoderName ? $"its decoder is {saved.DecoderName}"
            : Duration.Differ(saved.BinSeconds, model.BinSeconds) ? $"its bins are {Duration.Format(saved.BinSeconds)} wide"
            : Choice(saved) != Choice(model) ? "it takes other channels or another window"
            : null;
        return difference is null ? saved : throw new InvalidInputException(
            $"'{path}' is a checkpoint of another model: {difference}. Name another file with --checkpoint.");
    }

    private static (string?, string?) Choice(Model model) => (
        model.Selection.GetValueOrDefault("rig-channels") ?? model.Selection.GetValueOrDefault("channels"),
        model.Selection.GetValueOrDefault("window"));
}
