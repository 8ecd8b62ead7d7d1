using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Containers.Csv;
using Betz.Formats.Layouts;
using Betz.Formats.Timing;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Storage;

namespace Betz.Formats;

/// <summary>A stretch of a recording.</summary>
/// <param name="Loaded">Its bins, with some of its neighbours' at either end.</param>
/// <param name="Part">The bins that are its own.</param>
/// <param name="Continues">Whether they follow the block before with no gap.</param>
internal sealed record RecordingBlock(LoadedRecording Loaded, BinRange Part, bool Continues);

/// <summary>
/// Reads a long CSV in overlapping blocks, each chosen and binned as a whole file is. Other files are one block.
/// </summary>
internal sealed record RecordingBlocks(string Path, DataSelection Given, DataSelection Remembered, TargetUse Targets)
{
    /// <summary>The settings that need nothing beyond a bin and its lag; a filter or a protocol needs the whole file.</summary>
    private static readonly string[] LocalSettings =
    [
        "inputs", "targets", "channels", "target-columns", "input-width", "target-width", "area", "units",
        "bin", "bin-assumed", "lag", "split", "rig-channels", "unit-ids",
    ];

    public int BlockRows { get; init; } = 8192;

    /// <summary>Bins that a block holds beyond its own, unless a gap or the end comes first.</summary>
    public int LookAhead { get; init; }

    /// <summary>
    /// Calls <paramref name="use"/> for each block in order. A table narrower than the channels is not binned data.
    /// </summary>
    public void Read(int channels, Action<RecordingBlock> use)
    {
        if (!TryStream(channels, use))
        {
            var loaded = RecordingFile.Load(Path, Given, Remembered, Targets);
            use(new RecordingBlock(loaded, new BinRange(0, loaded.Recording.Bins), Continues: false));
        }
    }

    private bool TryStream(int channels, Action<RecordingBlock> use)
    {
        if (!HasLength() || Given.Cursor is not null || !Given.ToSettings().Concat(Remembered.ToSettings()).All(IsLocal))
        {
            return false;
        }

        using var stream = InputFile.Open(Path);
        var start = new byte[1024];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length || !CsvReader.Recognises(start))
        {
            return false;
        }

        // A first pass finds what each column holds, so that every block is read alike and faults show before any output.
        using var table = Damage.Explain(Path, () => new CsvTable(Path, stream));
        var rows = table.Width < channels ? 0 : Damage.Explain(Path, () => table.Read(long.MaxValue, keep: false));
        if (rows < Math.Max(2L * BlockRows, table.Width) || NamesSecondFile(table.ToFile(whole: false)))
        {
            return false;
        }

        table.Rewind();
        var first = (int)Damage.Explain(Path, () => table.Read(BlockRows, keep: true));
        if (PaddedSpikeTimes.MayBegin(table.ToFile(whole: false).Variables))
        {
            return false;
        }

        table.Forget(first);
        table.Rewind();
        Stream(table, rows, use);
        return true;
    }

    // A pipe has none, and must not be opened twice.
    private bool HasLength() => File.Exists(Path)
        && (File.ResolveLinkTarget(System.IO.Path.GetFullPath(Path), returnFinalTarget: true) ?? new FileInfo(Path))
            is FileInfo { Exists: true, Length: > 0 };

    private bool IsLocal(KeyValuePair<string, string> setting) => LocalSettings.Contains(setting.Key)
        || (Targets == TargetUse.Ignored
            && setting is { Key: "derive" or "smooth" or "classes" or "class-names" or "trials" or "mask" }
                or { Key: "protocol", Value: Protocols.Indy });

    private bool NamesSecondFile(DataFile file) => Targets != TargetUse.Ignored
        && NameList.Split(Given.Targets ?? "").Any(name => NameList.Matches(file, name, "`Targets`").Count == 0);

    private void Stream(CsvTable table, long rowsLeft, Action<RecordingBlock> use)
    {
        var (skipped, continues) = (0, false);
        Timeline? first = null;
        while (rowsLeft > 0)
        {
            // The last block takes the remainder, since a few rows would not show the clock's step.
            var wanted = rowsLeft < 2L * BlockRows ? rowsLeft : BlockRows;
            Damage.Explain(Path, () => table.Read(wanted, keep: true));
            rowsLeft -= wanted;
            var chosen = DataChooser.Choose(table.ToFile(whole: false), Given, Remembered, Targets);
            var timeline = Timeline.Of(chosen, []);
            first ??= timeline;
            if ((first.Times is null) != (timeline.Times is null) || Math.Abs((timeline.Step / first.Step) - 1) > 0.05)
            {
                throw new InvalidInputException(
                    $"The clock of '{Path}' changes its step before line {table.Line}. " +
                    "Cut the file there, and decode each part.");
            }

            var loaded = RecordingBuilder.Build(chosen, Given);
            var (run, bins) = (timeline.Runs[^1], loaded.Recording.Bins);
            var factor = (int)Math.Round(loaded.Recording.BinSeconds / timeline.Step);
            var reach = (int)Math.Ceiling(Math.Abs(loaded.LagSeconds) / loaded.Recording.BinSeconds) + 1;

            // Bins whose lag may reach past the block wait for the next, which also gets as many again to look back on.
            var waiting = rowsLeft == 0 ? 0 : Math.Min(reach + LookAhead, run.Length / factor);
            var done = (run.Length / factor) - waiting;
            use(new RecordingBlock(loaded, new BinRange(skipped, bins - waiting), continues));
            (skipped, continues) = (Math.Min(reach, done), done > 0);
            table.Forget(run.Start + ((done - skipped) * factor));

            // A block's large arrays would otherwise pile up for a long time; so little is alive that this is cheap.
            GC.Collect();
        }
    }
}
