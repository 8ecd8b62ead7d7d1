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

    private readonly List<StateBuffer> saved = [];
    private readonly List<(int[] Values, int Limit)> bounds = [];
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

    internal IReadOnlyList<StateBuffer> Saved => saved;

    /// <summary>Adds an array of zeros under a name that is unique within this state.</summary>
    public T[] Array<T>(string name, int length, StateRole role)
        where T : unmanaged
    {
        Reserve(name, (long)length * ElementType.Of<T>().Size);
        var values = new T[length];
        Add(new ArrayBuffer<T>(name, role, values));
        return values;
    }

    /// <summary>Sets every <see cref="StateRole.Activity"/> and <see cref="StateRole.Eligibility"/> buffer to zero.</summary>
    public void ClearActivity()
    {
        foreach (var buffer in saved)
        {
            if (buffer.Role is StateRole.Activity or StateRole.Eligibility)
            {
                buffer.Clear();
            }
        }
    }

    internal Matrix Matrix(string name, int rows, int columns, StateRole role)
    {
        Reserve(name, (long)rows * Numerics.Matrix.Padded(columns) * sizeof(float));
        var matrix = new Matrix(rows, columns);
        Add(new MatrixBuffer(name, role, matrix));
        return matrix;
    }

    /// <summary>Adds positions that lie from 0 to <paramref name="limit"/> − 1. A checkpoint with any other is refused.</summary>
    internal int[] Indices(string name, int length, int limit, StateRole role)
    {
        var values = Array<int>(name, length, role);
        bounds.Add((values, limit));
        return values;
    }

    /// <summary>Adds a generator whose position is saved with the rest.</summary>
    internal Rng Rng(string name, long seed) => new(seed, Array<ulong>(name, Numerics.Rng.StateLength, StateRole.Learning));

    /// <summary>Adds working space for the entries that are not zero in a vector of up to this length.</summary>
    internal SparseVector Sparse(string name, int length) => new(
        Array<int>($"{name}.indices", length, StateRole.Scratch), Array<float>($"{name}.values", length, StateRole.Scratch));

    internal StateBuffer Find(string name) => saved.Single(buffer => buffer.Name == name);

    internal long BytesOf(StateRole role) => saved.Where(buffer => buffer.Role == role).Sum(buffer => (long)buffer.ByteLength);

    /// <summary>Whether every saved value is finite and every index within its bound. It allocates nothing.</summary>
    internal bool IsSound() => saved.TrueForAll(buffer => buffer.IsFinite())
        && bounds.TrueForAll(bound => !bound.Values.AsSpan().ContainsAnyExceptInRange(0, bound.Limit - 1));

    internal bool HasLayoutOf(DecoderState other) =>
        Saved.Select(buffer => buffer.Layout).SequenceEqual(other.Saved.Select(buffer => buffer.Layout));

    /// <summary>Takes on the values of a state with the same layout, without allocating.</summary>
    internal void CopyFrom(DecoderState other)
    {
        for (var i = 0; i < saved.Count; i++)
        {
            saved[i].CopyFrom(other.saved[i]);
        }
    }

    /// <summary>Takes on what a state with the same layout has learned, and keeps its own activity.</summary>
    internal void CopyLearnedFrom(DecoderState other)
    {
        for (var i = 0; i < saved.Count; i++)
        {
            if (saved[i].Role is StateRole.Weights or StateRole.Learning)
            {
                saved[i].CopyFrom(other.saved[i]);
            }
        }
    }

    private void Add(StateBuffer buffer)
    {
        if (buffer.Role != StateRole.Scratch)
        {
            saved.Add(buffer);
        }
    }

    private void Reserve(string name, long bytes)
    {
        if (saved.Exists(buffer => buffer.Name == name))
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
