using Betz.Numerics;

namespace Betz.State;

/// <summary>
/// Everything that a decoder remembers. A decoder takes all its buffers from here when it is built, and so is saved,
/// restored, copied, reset and measured without code of its own.
/// </summary>
public sealed class DecoderState
{
    /// <summary>Far above any published network, and below what one .NET array can hold.</summary>
    internal const long MostBytes = 2_000_000_000;

    private readonly List<StateBuffer> buffers = [];
    private readonly long limit;

    /// <summary>Creates a state with no buffers.</summary>
    public DecoderState()
        : this(MostBytes)
    {
    }

    /// <summary>Creates a state that refuses to grow past a size, before it allocates.</summary>
    internal DecoderState(long limit) => this.limit = limit;

    /// <summary>The bytes of all buffers as they lie in memory, with padding and working space.</summary>
    internal long TotalBytes { get; private set; }

    internal IEnumerable<StateBuffer> Saved => buffers.Where(buffer => buffer.Role != StateRole.Scratch);

    /// <summary>Adds an array of zeros under a name that is unique within this state.</summary>
    public T[] Array<T>(string name, int length, StateRole role)
        where T : unmanaged
    {
        Reserve(name, (long)length * ElementType.Of<T>().Size);
        var values = new T[length];
        buffers.Add(new ArrayBuffer<T>(name, role, values));
        return values;
    }

    /// <summary>Sets every <see cref="StateRole.Activity"/> buffer to zero.</summary>
    public void ClearActivity()
    {
        foreach (var buffer in buffers)
        {
            if (buffer.Role == StateRole.Activity)
            {
                buffer.Clear();
            }
        }
    }

    internal Matrix Matrix(string name, int rows, int columns, StateRole role)
    {
        Reserve(name, (long)rows * Numerics.Matrix.Padded(columns) * sizeof(float));
        var matrix = new Matrix(rows, columns);
        buffers.Add(new MatrixBuffer(name, role, matrix));
        return matrix;
    }

    /// <summary>Adds a generator whose position is saved with the rest.</summary>
    internal Rng Rng(string name, long seed) => new(seed, Array<ulong>(name, Numerics.Rng.StateLength, StateRole.Learning));

    internal long BytesOf(StateRole role) => buffers.Where(buffer => buffer.Role == role).Sum(buffer => (long)buffer.ByteLength);

    internal bool IsFinite() => Saved.All(buffer => buffer.IsFinite());

    internal byte[] Snapshot()
    {
        var bytes = new byte[Saved.Sum(buffer => buffer.ByteLength)];
        var at = 0;
        foreach (var buffer in Saved)
        {
            buffer.CopyTo(bytes.AsSpan(at));
            at += buffer.ByteLength;
        }

        return bytes;
    }

    /// <summary>Takes on a snapshot of this state, or of another built with the same settings.</summary>
    internal void Restore(ReadOnlySpan<byte> snapshot)
    {
        foreach (var buffer in Saved)
        {
            buffer.CopyFrom(snapshot);
            snapshot = snapshot[buffer.ByteLength..];
        }
    }

    private void Reserve(string name, long bytes)
    {
        if (buffers.Exists(buffer => buffer.Name == name))
        {
            throw new ArgumentException($"The state already has a buffer named '{name}'.", nameof(name));
        }

        if (bytes < 0 || bytes > limit - TotalBytes)
        {
            throw new InvalidInputException(
                $"These settings need more than {limit / 1_000_000} MB of state (at '{name}'). Choose a smaller network.");
        }

        TotalBytes += bytes;
    }
}
