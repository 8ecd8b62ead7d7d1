using System.Runtime.CompilerServices;

namespace Betz.Numerics;

/// <summary>
/// A matrix of doubles cut into strips of <see cref="Tile.Size"/> rows, each stored column after column. That is the order in
/// which <see cref="Tile"/> reads, so a product never has to repack its factors. The last strip is padded with rows of zeros.
/// </summary>
internal sealed unsafe class Strips
{
    private const int CacheLine = 64;

    private readonly double[] storage;
    private readonly int[] starts;

    private Strips(int rows, Func<int, int> columnsOfStrip)
    {
        (Rows, Count) = (rows, CountFor(rows));
        starts = new int[Count + 1];
        for (var strip = 0; strip < Count; strip++)
        {
            starts[strip + 1] = checked(starts[strip] + (columnsOfStrip(strip) * Tile.Size));
        }

        storage = GC.AllocateArray<double>(starts[Count] + (CacheLine / sizeof(double)), pinned: true);
        var misalignment = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (CacheLine - 1)) / sizeof(double);
        for (var strip = 0; strip <= Count; strip++)
        {
            starts[strip] += misalignment;
        }
    }

    public int Rows { get; }

    public int Count { get; }

    public ref double this[int row, int column] =>
        ref storage[starts[row / Tile.Size] + (column * Tile.Size) + (row % Tile.Size)];

    public static Strips Rectangle(int rows, int columns) => new(rows, _ => columns);

    /// <summary>Each strip ends with its tile on the diagonal, in which the values above the diagonal mean nothing.</summary>
    public static Strips LowerTriangle(int size) => new(size, strip => (strip + 1) * Tile.Size);

    public static int CountFor(int rows) => (rows + Tile.Size - 1) / Tile.Size;

    public Span<double> Strip(int strip) => storage.AsSpan(starts[strip]..starts[strip + 1]);

    /// <summary>So many neighbouring columns of a strip.</summary>
    public Span<double> Columns(int strip, int first, int count) => Strip(strip).Slice(first * Tile.Size, count * Tile.Size);

    /// <summary>The square where a strip meets the columns that have the numbers of another strip's rows.</summary>
    public Span<double> TileAt(int strip, int other) => Columns(strip, other * Tile.Size, Tile.Size);
}
