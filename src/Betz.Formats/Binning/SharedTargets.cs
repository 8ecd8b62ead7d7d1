using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>Notices when the same stretch of one file of targets would label two recordings.</summary>
internal static class SharedTargets
{
    /// <summary>The finding with its remedy, or null. Recordings that follow each other on one clock may share a file.</summary>
    public static string? Among(IReadOnlyList<string> paths, IReadOnlyList<LoadedRecording> loaded)
    {
        var labelled = paths.Zip(loaded, (path, file) => (Path: path, file.TargetsPath, file.Recording))
            .Where(file => file.TargetsPath is not null).DistinctBy(file => Path.GetFullPath(file.Path)).ToList();
        var clashes =
            from later in labelled.Index()
            from earlier in labelled.Take(later.Index)
            where Path.GetFullPath(earlier.TargetsPath!) == Path.GetFullPath(later.Item.TargetsPath!)
                && Overlap(earlier.Recording, later.Item.Recording)
            select $"'{earlier.TargetsPath}' would label both '{earlier.Path}' and '{later.Item.Path}' with the same targets. " +
                "Keep each recording in a folder with its own file of that name, or join each pair with 'betz convert'.";
        return clashes.FirstOrDefault();
    }

    private static bool Overlap(Recording one, Recording other) =>
        Math.Max(one.TimeOf(0), other.TimeOf(0)) < Math.Min(one.TimeOf(one.Bins - 1), other.TimeOf(other.Bins - 1));
}
