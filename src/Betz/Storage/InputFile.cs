namespace Betz.Storage;

/// <summary>Opens a file that a user named, or says why that cannot be done.</summary>
internal static class InputFile
{
    /// <summary>A file that has content and can be read more than once.</summary>
    public static FileStream Open(string path)
    {
        var stream = OpenFileOrPipe(path);
        if (stream.CanSeek && stream.Length > 0)
        {
            return stream;
        }

        var problem = stream.CanSeek ? "is empty. Copy or save it again" : "is a pipe. Save its content to a file first";
        stream.Dispose();
        throw new InvalidInputException($"'{path}' {problem}.");
    }

    public static FileStream OpenFileOrPipe(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"'{path}' is a folder. Name a file in it.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException($"There is no file '{path}'. Check its name and folder.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"'{path}' cannot be opened: {error.Message} Check that you may read it.", error);
        }
    }
}
