using Betz.Storage;

namespace Betz.Live.Keeping;

/// <summary>Gives a checkpoint file to one server. The system ends the lock with the process, however that ends.</summary>
internal static class CheckpointLock
{
    private const int LinuxWouldBlock = 11, BsdWouldBlock = 35, WindowsSharingViolation = unchecked((int)0x80070020);

    /// <summary>Locks a file beside the checkpoint, since that itself is replaced by every write.</summary>
    public static IDisposable Take(string path)
    {
        var name = $"{AtomicFile.Resolve(path)}.lock";
        try
        {
            return File.OpenHandle(name, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (error.HResult is LinuxWouldBlock or BsdWouldBlock or WindowsSharingViolation)
        {
            throw new InvalidInputException(
                $"Another server writes its checkpoints to '{path}'. Stop it, or name another file with --checkpoint.", error);
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw DiskFault.Refusal($"'{name}'", error);
        }
    }
}
