using System.Security.Cryptography;
using System.Text;
using Betz.Storage;

namespace Betz.Edge;

/// <summary>
/// Writes an export into a folder that may hold other things. Each file starts with a checksum of the rest, by which a later
/// export knows what it may replace: only what an export wrote and nobody has changed.
/// </summary>
internal static class ExportFolder
{
    private const string Stamp = "Written by betz export.";

    /// <exception cref="InvalidInputException">The folder cannot be written, or a user's file is in the way.</exception>
    public static void Write(string folder, IReadOnlyDictionary<string, string> files)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InvalidInputException(
                $"Cannot write into '{folder}': it is a file or has no name. Name a folder for the C files.");
        }

        try
        {
            Directory.CreateDirectory(folder);
            var paths = files.Keys.Select(name => Path.Combine(folder, name)).ToList();
            if (paths.Find(path => Path.Exists(path) && !IsUnchangedExport(path)) is { } taken)
            {
                throw new InvalidInputException(
                    $"'{taken}' is not as an export left it, and would be lost. Move it away, or choose another folder.");
            }

            paths.ForEach(AtomicFile.RequireWritable);
            foreach (var (name, text) in files)
            {
                AtomicFile.WriteText(Path.Combine(folder, name), writer => writer.Write($"{FirstLine(name, text)}\n{text}"));
            }

            // Another family's source would define the same functions.
            var sources = typeof(ExportFolder).Assembly.GetManifestResourceNames();
            foreach (var stale in sources.Except(files.Keys).Select(name => Path.Combine(folder, name)).Where(IsUnchangedExport))
            {
                File.Delete(stale);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot write into '{folder}': {error.Message} Choose another folder.", error);
        }
    }

    private static string FirstLine(string name, string text)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n")));
        var words = $"{Stamp} Checksum {Convert.ToHexStringLower(hash, 0, 8)}";
        return name.EndsWith(".md", StringComparison.Ordinal) ? $"<!-- {words} -->" : $"/* {words} */";
    }

    private static bool IsUnchangedExport(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var reader = new StreamReader(path);
        return reader.ReadLine() is { } first && first.Contains(Stamp, StringComparison.Ordinal)
            && first == FirstLine(path, reader.ReadToEnd());
    }
}
