using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>One column of a frame, out of the block in which pandas keeps all those of one type.</summary>
internal static class PandasColumn
{
    /// <summary>A label that is a number says only where its column is, as in a table without a header.</summary>
    public static string Numbered(double label) => $"column_{label + 1}";

    /// <summary><paramref name="kind"/> is pandas's word for the type; dates and durations become seconds.</summary>
    public static Variable Of(
        HdfFile file, string name, HdfType type, string? kind, int rows, Lazy<PackedNumbers> block, Func<int, int> placeOfRow)
    {
        if (!type.IsNumber || kind is "category")
        {
            return new UnsupportedVariable(name, type.IsNumber ? kind! : type.Name, [rows]);
        }

        var isDate = kind?.StartsWith("datetime64", StringComparison.Ordinal) == true;
        var isTime = isDate || kind?.StartsWith("timedelta64", StringComparison.Ordinal) == true;
        var perSecond = kind?.Split('[', ',', ']').ElementAtOrDefault(1) switch { "s" => 1, "ms" => 1e3, "us" => 1e6, _ => 1e9 };
        var origin = isDate ? Enumerable.Range(0, rows).Select(Ticks).FirstOrDefault(double.IsFinite) : 0;
        var values = file.Later<NumericArray>(() => new ComputedArray(
            rows, 1, isTime ? (row, _) => (Ticks(row) - origin) / perSecond : (row, _) => block.Value[placeOfRow(row)]));
        return new NumericVariable(name, isTime ? "time" : type.Name, [rows], values)
        {
            IsInSeconds = isTime,
            OriginTicks = isDate ? DateTime.UnixEpoch.Ticks + (long)(origin / perSecond * TimeSpan.TicksPerSecond) : null,
        };

        // The least integer is NaT, a missing time.
        double Ticks(int row) => block.Value[placeOfRow(row)] is var ticks && ticks > long.MinValue ? ticks : double.NaN;
    }

    /// <summary>An index without a name is the clock if it holds times, and else row numbers.</summary>
    public static string IndexName(string? stated, string? kind) =>
        stated ?? (kind?.Contains("time", StringComparison.Ordinal) == true ? "time" : "index");

    /// <summary>Null if two columns have one name; such a frame is listed as the arrays that it is stored in.</summary>
    public static List<Variable>? WithIndex(Variable? index, List<Variable> columns) =>
        columns.DistinctBy(column => column.Name).Count() < columns.Count ? null
        : index is null || columns.Exists(column => column.Name == index.Name) ? columns
        : [index, .. columns];
}
