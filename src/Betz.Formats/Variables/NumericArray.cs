namespace Betz.Formats.Variables;

/// <summary>Numbers seen as a matrix. Axes of length 1 are left out, so a vector is always one column.</summary>
internal abstract class NumericArray(int rows, int columns)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public abstract double this[int row, int column] { get; }

    /// <summary>An element of an array with three axes, whose last two make up the columns.</summary>
    public virtual double At(int[] axes, int first, int second, int third) => throw new InvalidInputException(
        "Arrays of trials must hold plain numbers, with no scaling. Join the trials in time, and save them again.");

    /// <summary>The elements of a vector.</summary>
    public IEnumerable<double> FirstColumn() => Enumerable.Range(0, Rows).Select(row => this[row, 0]);
}

/// <summary>Elements that are worked out when they are asked for.</summary>
internal sealed class ComputedArray(int rows, int columns, Func<int, int, double> element) : NumericArray(rows, columns)
{
    public override double this[int row, int column] => element(row, column);
}

/// <summary>Every element, left as it was stored, so that counts held in bytes take no more room than in the file.</summary>
internal sealed class DenseArray : NumericArray
{
    private readonly PackedNumbers numbers;
    private readonly int rowStride;
    private readonly int columnStride;

    public DenseArray(PackedNumbers numbers, int[] shape, bool firstAxisFastest)
        : this(numbers, shape.FirstOrDefault(length => length != 1, 1), firstAxisFastest) =>
        Damage.Unless(numbers.Count == Limits.Product(shape), "an array's size does not match its shape");

    private DenseArray(PackedNumbers numbers, int rows, bool firstAxisFastest)
        : base(rows, rows == 0 ? 0 : numbers.Count / rows)
    {
        this.numbers = numbers;
        (rowStride, columnStride) = firstAxisFastest ? (1, Rows) : (Columns, 1);
    }

    public override double this[int row, int column] => numbers[(row * rowStride) + (column * columnStride)];

    public override double At(int[] axes, int first, int second, int third) =>
        this[first, rowStride == 1 ? second + (third * axes[1]) : (second * axes[2]) + third];
}
