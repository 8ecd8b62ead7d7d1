using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Containers;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Formats;

/// <summary>Reads recordings from MAT, NWB, HDF5, NumPy and CSV files.</summary>
public static class RecordingFile
{
    /// <summary>Reads a recording. It has no targets when none are named and the file has nothing that could be them.</summary>
    /// <param name="path">The file; its format is told from its content.</param>
    /// <param name="selection">What the file does not make evident.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or the selection is wrong or ambiguous.</exception>
    public static Recording Read(string path, DataSelection? selection = null) =>
        Load(path, selection ?? new DataSelection(), remembered: null, TargetUse.Optional).Recording;

    /// <summary>Reads a recording as a model's training data was read: the same variables, channels, bins and lag.</summary>
    /// <param name="model">One that the tool trained remembers its selection; one made in code has none.</param>
    /// <param name="path">The file; its format is told from its content.</param>
    /// <param name="selection">What is to differ from the model's selection.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or its channels or bins are not the model's.</exception>
    public static Recording ReadFor(Model model, string path, DataSelection? selection = null)
    {
        var remembered = DataSelection.FromSettings(model.Selection);
        var recording = Load(path, selection ?? new DataSelection(), remembered, TargetUse.Optional).Recording;
        model.RequireFit(recording, needsTargets: false);
        return recording;
    }

    /// <summary>
    /// Runs a model over a file that is read as by <see cref="ReadFor"/>. A long CSV is read in blocks, in bounded memory.
    /// </summary>
    /// <param name="model">Its activity is reset first, and it keeps what it learns.</param>
    /// <param name="path">The file. It needs targets only if the model is to learn from them.</param>
    /// <param name="predicted">
    /// Is called for each bin in order, with the time of the movement that is predicted, in seconds on the file's clock,
    /// and the prediction, which is valid only during the call.
    /// </param>
    /// <param name="policy">What the model learns from as it runs. The file's bins are the selection's, not the policy's.</param>
    /// <param name="selection">What is to differ from the model's selection.</param>
    /// <returns>The number of bins.</returns>
    /// <exception cref="InvalidInputException">The file cannot be read or does not fit, or the model cannot adapt so.</exception>
    public static long Decode(
        Model model, string path, Action<double, ReadOnlySpan<float>> predicted, RunPolicy? policy = null,
        DataSelection? selection = null) =>
        new FileDecoding(model, path, selection ?? new DataSelection(), policy ?? new RunPolicy()).Run(predicted);

    /// <summary>Reads a recording; a model's remembered selection fills what was not given, where it applies.</summary>
    internal static LoadedRecording Load(string path, DataSelection given, DataSelection? remembered, TargetUse targets)
    {
        using var file = FileFormats.Open(path);
        var loaded = RecordingBuilder.Build(DataChooser.Choose(file, given, remembered, targets), given);
        return given.Cursor is null
            ? loaded : CursorColumns.Add(loaded, file, given.Cursor, given.Goal ?? remembered?.LoggedGoal);
    }
}
