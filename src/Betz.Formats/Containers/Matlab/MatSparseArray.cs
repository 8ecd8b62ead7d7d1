using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Matlab;

/// <summary>A matrix in compressed sparse columns. It stays sparse, so its zeros take no memory until they are binned.</summary>
internal sealed class MatSparseArray : NumericArray
{
    private readonly int[] rowOfValue;
    private readonly int[] columnStarts;
    private readonly PackedNumbers values;
    private readonly bool isRowVector;

    private MatSparseArray(int[] shape, int[] rowOfValue, int[] columnStarts, PackedNumbers values)
        : base(shape[0] == 1 ? shape[1] : shape[0], shape[0] == 1 ? 1 : shape[1]) =>
        (this.rowOfValue, this.columnStarts, this.values, isRowVector) = (rowOfValue, columnStarts, values, shape[0] == 1);

    public override double this[int row, int column] => isRowVector ? Stored(0, row) : Stored(row, column);

    public static MatSparseArray Read(MatElements body, MatHeader header)
    {
        var (rows, starts) = (body.NextNumbers(), body.NextNumbers());

        // MATLAB tags the values of a logical matrix as doubles, and writes a byte for each.
        var (type, data) = body.Next();
        var mistagged = header.IsLogical && type == MatType.Double
            && starts.Count > 0 && data.Count < starts[starts.Count - 1] * 8;
        return Of(header.Shape, rows, starts, body.AsNumbers(mistagged ? MatType.UInt8 : type, data));
    }

    public static MatSparseArray Of(int[] shape, PackedNumbers rowOfValue, PackedNumbers columnStarts, PackedNumbers values)
    {
        var (rows, starts) = (rowOfValue.ToIntegers(), columnStarts.ToIntegers());
        Damage.Unless(shape.Length == 2 && starts.Length - 1 == shape[1], "a sparse matrix does not match its shape");
        Limits.Check(shape[0], Limits.SparseRows, "rows in a sparse matrix");
        Limits.Check(Limits.Product(shape), Limits.SparseValues, "elements in a sparse matrix");
        const string Cause = "a sparse matrix has indices out of order or range";
        Damage.Unless(starts[0] == 0 && starts[^1] <= Math.Min(rows.Length, values.Count), Cause);
        for (var column = 0; column < starts.Length - 1; column++)
        {
            Damage.Unless(starts[column] <= starts[column + 1] && starts[column + 1] <= starts[^1], Cause);
            for (int at = starts[column], previous = -1; at < starts[column + 1]; previous = rows[at++])
            {
                Damage.Unless(rows[at] > previous && rows[at] < shape[0], Cause);
            }
        }

        return new MatSparseArray(shape, rows, starts, values);
    }

    private double Stored(int row, int column)
    {
        var start = columnStarts[column];
        var found = rowOfValue.AsSpan(start..columnStarts[column + 1]).BinarySearch(row);
        return found < 0 ? 0 : values[start + found];
    }
}
