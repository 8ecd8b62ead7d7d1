using Betz.Formats.Binning;
using Betz.Recordings;

namespace Betz.Studies.Trials;

/// <summary>A recording with its file, and the short name that tables and figures give it.</summary>
internal sealed record NamedRecording(string Name, string File, Recording Recording)
{
    /// <summary>Names recordings by their files, with the folders only where the names would be the same without.</summary>
    public static List<NamedRecording> From(IReadOnlyList<string> paths, IReadOnlyList<LoadedRecording> loaded) =>
        [.. paths.Zip(loaded, (path, file) => new NamedRecording(ShortName(path, paths), path, file.Recording))];

    public void RequireTestPart()
    {
        if (Recording.ValidBins(Recording.Split.Test) < 2)
        {
            throw new InvalidInputException($"'{File}' has no test part. Give a larger last share in `Split`.");
        }
    }

    private static string ShortName(string path, IReadOnlyList<string> all) =>
        all.Count(other => Path.GetFileName(other) == Path.GetFileName(path)) > 1 ? path : Path.GetFileName(path);
}
