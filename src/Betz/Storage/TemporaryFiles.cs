using System.Collections.Concurrent;

namespace Betz.Storage;

/// <summary>
/// Makes the temporary files of writes, and removes those that killed writers left. A writer keeps its file open until it is
/// renamed, and so holds a lock that ends with its process.
/// </summary>
internal static class TemporaryFiles
{
    private const string Prefix = ".betz-", Suffix = ".tmp";

    private static readonly TimeSpan SweepEvery = TimeSpan.FromMinutes(1);
    private static readonly ConcurrentDictionary<string, DateTime> Swept = new();

    public static string NameIn(string folder) => Path.Combine(folder, $"{Prefix}{Guid.NewGuid():N}{Suffix}");

    public static FileStream Create(string path) =>
        new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete);

    /// <summary>Tidies a folder, but seldom, since a sweep of trials writes thousands of files into one.</summary>
    public static void RemoveStale(string folder)
    {
        if (Swept.TryGetValue(folder, out var then) && DateTime.UtcNow - then < SweepEvery)
        {
            return;
        }

        Swept[folder] = DateTime.UtcNow;
        Try(() =>
        {
            foreach (var file in new DirectoryInfo(folder).GetFiles($"{Prefix}*{Suffix}").Where(IsOurs))
            {
                Try(() => RemoveIfAbandoned(file));
            }
        });
    }

    private static bool IsOurs(FileInfo file) =>
        file.LinkTarget is null && Guid.TryParseExact(file.Name[Prefix.Length..^Suffix.Length], "N", out _);

    private static void RemoveIfAbandoned(FileInfo file)
    {
        bool locksHold;
        var age = DateTime.UtcNow - file.LastWriteTimeUtc;

        // A writer makes its file a moment before it locks it, but writes nothing until then.
        if (file.Length == 0 && age < TimeSpan.FromMinutes(1))
        {
            return;
        }

        using (Claim(file))
        {
            // Locks can be switched off, and a writer takes none on a network's disk. There, only age tells.
            var isRemote = !OperatingSystem.IsWindows() && new DriveInfo(file.DirectoryName!).DriveType == DriveType.Network;
            locksHold = !isRemote && !Try(() => Claim(file).Dispose());
        }

        if (locksHold || age > TimeSpan.FromDays(1))
        {
            file.Delete();
        }
    }

    private static FileStream Claim(FileInfo file) => file.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.None);

    // A file that is in use, gone or another user's stays, and tidying never fails a write.
    private static bool Try(Action act)
    {
        try
        {
            act();
            return true;
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            return false;
        }
    }
}
