using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Containers;
using Betz.Recordings;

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

    /// <summary>Reads a recording; a model's remembered selection fills what was not given, where it applies.</summary>
    internal static LoadedRecording Load(string path, DataSelection given, DataSelection? remembered, TargetUse targets)
    {
        using var file = FileFormats.Open(path);
        return RecordingBuilder.Build(DataChooser.Choose(file, given, remembered, targets), given);
    }
}
