using System.Collections.Concurrent;

namespace Betz.Storage;

/// <summary>Writes a file so that a reader sees the old one or the whole new one, whenever the writer is stopped.</summary>
internal static class AtomicFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    public static void Write(string path, Action<Stream> write) => Guarded(path, destination =>
    {
        if (IsDevice(destination))
        {
            using var device = new FileStream(destination, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        WithTemporaryBeside(destination, stream =>
        {
            write(stream);
            stream.Flush(flushToDisk: true);
            if (!OperatingSystem.IsWindows() && File.Exists(destination))
            {
                File.SetUnixFileMode(stream.Name, File.GetUnixFileMode(destination));
            }

            // It is still open, lest another process take it for a dead writer's.
            File.Move(stream.Name, destination, overwrite: true);
        });
    });

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>Fails now, rather than after long work, if <see cref="Write"/> would.</summary>
    public static void RequireWritable(string path) => Guarded(path, destination =>
    {
        if (!IsDevice(destination))
        {
            WithTemporaryBeside(destination, _ => { });
        }
    });

    /// <summary>Removes the temporary files of writes under way, for a process that is about to end on a signal.</summary>
    public static void DiscardUnfinished()
    {
        foreach (var path in Unfinished.Keys)
        {
            File.Delete(path);
        }
    }

    /// <summary>The full name of the file that a write would replace, which for a link is its target.</summary>
    public static string Resolve(string path)
    {
        var file = new FileInfo(path);
        var followsLink = file.LinkTarget is not null && !IsDevice(file.FullName);
        return followsLink ? file.ResolveLinkTarget(returnFinalTarget: true)!.FullName : file.FullName;
    }

    /// <summary>Renaming over /dev/null or /dev/stdout would replace the device itself.</summary>
    public static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static void WithTemporaryBeside(string destination, Action<FileStream> use)
    {
        var folder = Path.GetDirectoryName(destination)!;
        TemporaryFiles.RemoveStale(folder);
        var temporary = TemporaryFiles.NameIn(folder);
        Unfinished[temporary] = true;
        try
        {
            using var stream = TemporaryFiles.Create(temporary);
            use(stream);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }

            Unfinished.TryRemove(temporary, out _);
        }
    }

    private static void Guarded(string path, Action<string> act)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw new InvalidInputException($"Cannot write '{path}': it is a folder or has no name. Give a file name.");
        }

        try
        {
            act(Resolve(path));
        }
        catch (DirectoryNotFoundException error)
        {
            throw new InvalidInputException($"Cannot write '{path}': its folder does not exist. Create the folder first.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InvalidInputException($"Cannot write '{path}': permission is denied. Choose another place.", error);
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw DiskFault.Refusal($"'{path}'", error);
        }
    }
}
