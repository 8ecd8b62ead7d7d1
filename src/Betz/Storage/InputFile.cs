namespace Betz.Storage;

internal static class InputFile
{
    /// <summary>Opens a file that a user named, or says why that cannot be done.</summary>
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"'{path}' is a folder. Name a file in it.");
        }

        if (!File.Exists(path))
        {
            throw new InvalidInputException($"There is no file '{path}'. Check the path.");
        }

        try
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (stream.CanSeek && stream.Length > 0)
            {
                return stream;
            }

            var problem = stream.CanSeek ? "is empty. Copy or save it again" : "is a pipe. Save its content to a file first";
            stream.Dispose();
            throw new InvalidInputException($"'{path}' {problem}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot read '{path}': {error.Message} Check its permissions.", error);
        }
    }
}
