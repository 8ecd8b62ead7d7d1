using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats;

/// <summary>Reads where the cursor and its goal were, binned as targets are but never shifted, filtered or derived.</summary>
internal static class CursorColumns
{
    public static LoadedRecording Add(LoadedRecording loaded, DataFile file, string cursor, string? goal)
    {
        var cursors = Read(loaded, file, cursor, "`Cursor`");
        var goals = goal is null ? null : Read(loaded, file, goal, "`Goal`");
        if (goals is not null && goals.Outputs != cursors.Outputs)
        {
            throw new InvalidInputException(
                $"The cursor has {cursors.Outputs} columns, but the goal has {goals.Outputs}. " +
                "Name as many with `Cursor` as with `Goal`.");
        }

        return loaded with { Recording = loaded.Recording.WithCursor(Values(cursors), goals is null ? null : Values(goals)) };
    }

    private static Recording Read(LoadedRecording loaded, DataFile file, string names, string option)
    {
        // Asked first for its message, which then names this option.
        NameList.Resolve(file, names, option);
        var positions = new DataSelection
        {
            Targets = names,
            Lag = TimeSpan.Zero,
            Derive = "none",
            SmoothHertz = 0,
            Split = "100/0/0",
            Mask = "none",
        };
        var asInputsWere = loaded.Resolved with { Targets = null, TargetColumns = null, TargetWidth = null, Classes = false };
        var read =
            RecordingBuilder.Build(DataChooser.Choose(file, positions, asInputsWere, TargetUse.Required), positions).Recording;
        return read.Bins == loaded.Recording.Bins ? read : throw new InvalidInputException(
            $"'{names}' covers {read.Bins} bins, but the recording has {loaded.Recording.Bins}. Save both on one clock.");
    }

    private static float[] Values(Recording positions) =>
        [.. Enumerable.Range(0, positions.Bins).SelectMany(bin => positions.Target(bin).ToArray())];
}
