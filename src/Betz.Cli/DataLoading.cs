using System.CommandLine;
using Betz.Cli.Output;
using Betz.Formats;
using Betz.Models;

namespace Betz.Cli;

internal static class DataLoading
{
    /// <summary>Reads a recording as the options say, and else as the model remembers, and tells what was taken.</summary>
    public static LoadedRecording Load(this DataOptions data, ParseResult parsed, Terminal terminal, string path, Model? model, TargetUse targets)
    {
        var remembered = model is null ? null : DataSelection.FromSettings(model.Selection);
        var loaded = RecordingFile.Load(path, data.Read(parsed), remembered, targets);
        foreach (var note in loaded.Notes)
        {
            terminal.Note(note);
        }

        return loaded;
    }
}
