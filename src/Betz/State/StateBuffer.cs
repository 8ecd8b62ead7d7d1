using System.Runtime.InteropServices;
using Betz.Numerics;

namespace Betz.State;

/// <summary>One named array or matrix of a decoder, seen as rows of bytes without padding.</summary>
internal abstract class StateBuffer(string name, StateRole role, ElementType type, int[] shape)
{
    public string Name { get; } = name;

    public StateRole Role { get; } = role;

    public ElementType Type { get; } = type;

    public int[] Shape { get; } = shape;

    public int ByteLength => Rows * Row(0).Length;

    public string Layout => $"{Name} {Type.Name} [{string.Join(", ", Shape)}]";

    protected abstract int Rows { get; }

    /// <summary>All the rows in one piece, with their padding.</summary>
    protected abstract Span<byte> Storage { get; }

    public void CopyFrom(StateBuffer other) => other.Storage.CopyTo(Storage);

    public void CopyTo(Span<byte> destination)
    {
        for (var row = 0; row < Rows; row++)
        {
            var bytes = Row(row);
            bytes.CopyTo(destination[(row * bytes.Length)..]);
        }
    }

    public void CopyFrom(ReadOnlySpan<byte> source)
    {
        for (var row = 0; row < Rows; row++)
        {
            var bytes = Row(row);
            source.Slice(row * bytes.Length, bytes.Length).CopyTo(bytes);
        }
    }

    public void Clear() => Storage.Clear();

    /// <summary>One value of a buffer of floats, counted row after row.</summary>
    public float FloatAt(int index) => MemoryMarshal.Cast<byte, float>(Row(index / Shape[^1]))[index % Shape[^1]];

    public bool IsFinite() => Type.AllFinite(Storage);

    protected abstract Span<byte> Row(int row);
}

internal sealed class ArrayBuffer<T>(string name, StateRole role, T[] values)
    : StateBuffer(name, role, ElementType.Of<T>(), [values.Length])
    where T : unmanaged
{
    protected override int Rows => 1;

    protected override Span<byte> Storage => MemoryMarshal.AsBytes(values.AsSpan());

    protected override Span<byte> Row(int row) => Storage;
}

internal sealed class MatrixBuffer(string name, StateRole role, Matrix matrix)
    : StateBuffer(name, role, ElementType.Of<float>(), [matrix.Rows, matrix.Columns])
{
    protected override int Rows => matrix.Rows;

    protected override Span<byte> Storage => MemoryMarshal.AsBytes(matrix.Values);

    protected override Span<byte> Row(int row) => MemoryMarshal.AsBytes(matrix.Row(row));
}
