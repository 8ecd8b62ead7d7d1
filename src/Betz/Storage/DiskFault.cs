namespace Betz.Storage;

/// <summary>Recognises a write that the system refused, and says why.</summary>
internal static class DiskFault
{
    private const int NoSpace = 28, LinuxQuota = 122, BsdQuota = 69;
    private const int WindowsDiskFull = unchecked((int)0x80070070), WindowsHandleDiskFull = unchecked((int)0x80070027);

    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException || IsOverLimit(error);

    /// <summary>Whether a disk, a quota or the limit on a file's size has been reached.</summary>
    public static bool IsLackOfRoom(Exception error) => IsOverLimit(error) || (error is IOException
        && (error.HResult is NoSpace or WindowsDiskFull or WindowsHandleDiskFull
            || error.HResult == (OperatingSystem.IsLinux() ? LinuxQuota : BsdQuota)));

    /// <summary>A clause with no full stop. For lack of room it names no file, since that may be a temporary one.</summary>
    public static string Cause(Exception error) => IsOverLimit(error) ? "the limit on a file's size is reached (see ulimit -f)"
        : IsLackOfRoom(error) ? "there is no space left on the disk"
        : error.Message.TrimEnd('.');

    public static InvalidInputException Refusal(string what, Exception error) =>
        new($"Cannot write {what}: {Cause(error)}. Free some space or choose another place.", error);

    // .NET reports EFBIG as a bad argument, which only its text tells from others. A trimmed program has the text's key.
    private static bool IsOverLimit(Exception error) => error is ArgumentOutOfRangeException
        && (error.Message.Contains("too large for the file system", StringComparison.Ordinal)
            || error.Message.Contains("FileLengthTooBig", StringComparison.Ordinal));
}
