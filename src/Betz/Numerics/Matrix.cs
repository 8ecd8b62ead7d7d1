using System.Runtime.CompilerServices;

namespace Betz.Numerics;

/// <summary>
/// Rows of floats, each starting on a cache line and padded with zeros to whole 512-bit vectors, so that kernels need no
/// remainder loop. Weight matrices have one row per presynaptic unit: a silent input is then a row that is never read.
/// </summary>
internal sealed unsafe class Matrix
{
    /// <summary>Floats in a cache line, and in the widest vector.</summary>
    public const int Alignment = 16;

    private readonly float[] storage;
    private readonly int offset;

    public Matrix(int rows, int columns)
    {
        (Rows, Columns, Stride) = (rows, columns, Padded(columns));
        storage = GC.AllocateArray<float>(checked((rows * Stride) + Alignment), pinned: true);
        var address = (float*)Unsafe.AsPointer(ref storage[0]);
        offset = (int)(-(nint)address & ((Alignment * sizeof(float)) - 1)) / sizeof(float);
        Pointer = address + offset;
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Floats from the start of one row to the start of the next.</summary>
    public int Stride { get; }

    /// <summary>The first value. The storage is pinned, so this holds for as long as the matrix is reachable.</summary>
    public float* Pointer { get; }

    /// <summary>All rows with their padding, which callers leave at zero.</summary>
    public Span<float> Values => storage.AsSpan(offset, Rows * Stride);

    public ref float this[int row, int column] => ref storage[offset + (row * Stride) + column];

    public static int Padded(int columns) => (columns + Alignment - 1) / Alignment * Alignment;

    public Span<float> Row(int row) => storage.AsSpan(offset + (row * Stride), Columns);

    public Span<float> PaddedRow(int row) => storage.AsSpan(offset + (row * Stride), Stride);

    public float* RowPointer(int row) => Pointer + ((nint)row * Stride);

    /// <summary>Writes the leading rows as columns. Those that find no room, such as a row of biases, are left out.</summary>
    public void TransposeInto(Matrix transposed)
    {
        var source = Values;
        for (var column = 0; column < Columns; column++)
        {
            var row = transposed.Row(column);
            for (int place = 0, at = column; place < row.Length; place++, at += Stride)
            {
                row[place] = source[at];
            }
        }
    }
}
