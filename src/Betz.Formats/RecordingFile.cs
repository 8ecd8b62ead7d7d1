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
        var chosen = new DataChooser(file, given, remembered).Choose(targets);
        return BinMarks.Build(chosen, given) with { TargetsPath = chosen.TargetsPath };
    }
}

internal enum TargetUse
{
    Required,
    Optional,

    /// <summary>None are read, though what is known to be a target is still kept out of the inputs.</summary>
    Ignored,
}

/// <summary>A recording, and how it was taken from its file.</summary>
/// <param name="Recording">The bins.</param>
/// <param name="Resolved">The selection with every choice filled in, for a model to remember.</param>
/// <param name="Notes">What was taken or assumed, as sentences for the user.</param>
/// <param name="InputTotal">The sum of all selected inputs, before any masking.</param>
internal sealed record LoadedRecording(
    Recording Recording, DataSelection Resolved, IReadOnlyList<string> Notes, double InputTotal)
{
    /// <summary>The second file that the targets came from, if any.</summary>
    public string? TargetsPath { get; init; }
}
