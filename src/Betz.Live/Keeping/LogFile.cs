using Betz.Storage;
using Microsoft.Win32.SafeHandles;

namespace Betz.Live.Keeping;

/// <summary>A file of rows under a header, which holds only whole ones even after a write that the disk cut short.</summary>
internal sealed class LogFile(string path, byte[] header) : IDisposable
{
    private readonly SafeFileHandle file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read);
    private long length;

    /// <summary>Why the latest write failed, if it did.</summary>
    public string? Fault { get; private set; }

    /// <summary>Returns how many of the rows were lost.</summary>
    public int Append(ReadOnlySpan<byte> rows)
    {
        var start = long.MaxValue;
        try
        {
            // Someone may have made room by emptying the log itself.
            length = Math.Min(length, RandomAccess.GetLength(file));
            if (Fault is not null)
            {
                RandomAccess.SetLength(file, length);
            }

            Write(length == 0 ? header : []);
            start = length;
            Write(rows);
            Fault = null;
            return 0;
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            Fault = DiskFault.Cause(error);
            return rows[KeepWhole(rows, start)..].Count((byte)'\n');
        }
    }

    public void Dispose() => file.Dispose();

    private void Write(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(file, bytes, length);
        length += bytes.Length;
    }

    /// <summary>Cuts the file back to its last whole row, and returns how many bytes of the rows stay.</summary>
    private int KeepWhole(ReadOnlySpan<byte> rows, long start)
    {
        try
        {
            var arrived = (int)Math.Clamp(RandomAccess.GetLength(file) - start, 0, rows.Length);
            var whole = rows[..arrived].LastIndexOf((byte)'\n') + 1;
            RandomAccess.SetLength(file, length + whole);
            length += whole;
            return whole;
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            // The next write cuts it before it adds anything.
            return 0;
        }
    }
}
