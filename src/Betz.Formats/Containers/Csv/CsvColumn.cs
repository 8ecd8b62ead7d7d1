using System.Globalization;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Csv;

/// <summary>Collects one column. A cell that is no number is an error only if the column is then used.</summary>
internal sealed class CsvColumn(string name)
{
    private const int LongestQuote = 40, MostWords = 2000;
    private const long QuietNaN = 0x7FF8_0000_0000_0000;

    private readonly List<(CellKind Kind, long Line, string Text)> firsts = [];
    private readonly Dictionary<string, int> labels = [];
    private bool? namesUnits;
    private int kindsSeen;
    private bool? isClock;
    private long? originTicks;

    /// <summary>The values that are in memory: all of them, or one block's.</summary>
    public List<double> Values { get; } = [];

    public bool HasNumbers => kindsSeen >= 1 << (int)CellKind.Plain;

    public bool Has(CellKind kind) => (kindsSeen & (1 << (int)kind)) != 0;

    public double Read(ReadOnlySpan<char> cell, long line)
    {
        var kind = CsvNumbers.Parse(cell, out var value);
        if (kind == CellKind.Text && (originTicks is not null || !HasNumbers) && IsClock() && CsvNumbers.Ticks(cell) is { } ticks)
        {
            // Seconds since the year 1 would leave a double too few digits for the step.
            originTicks ??= ticks > 1000 * TimeSpan.TicksPerDay ? ticks : 0;
            (kind, value) = (CellKind.Plain, (ticks - originTicks.Value) / (double)TimeSpan.TicksPerSecond);
        }

        if (!Has(kind))
        {
            kindsSeen |= 1 << (int)kind;
            firsts.Add((kind, line, cell[..Math.Min(cell.Length, LongestQuote)].ToString()));
        }

        return kind != CellKind.Text ? value : HoldsLabels() ? Place(cell) : HoldsWords() ? Marked(Place(cell.Trim())) : value;
    }

    /// <summary>The column as a variable, which fails on use if it has a cell of a kind that is refused.</summary>
    public Variable ToVariable(string path, Func<CellKind, bool> refused)
    {
        if (!HasNumbers && labels.Count > 0 && HoldsLabels())
        {
            string[] texts = [.. labels.OrderBy(label => label.Value).Select(label => label.Key)];
            return new TextVariable(name, "text", [Values.Count], new(() =>
                string.Join('\n', Values.Select(place => double.IsNaN(place) ? "" : texts[(int)place]))));
        }

        if (!HasNumbers)
        {
            var type = labels.Count > Limits.Labels ? Limits.TooManyLabels : Has(CellKind.Text) ? "text" : "empty";
            return new UnsupportedVariable(name, type, [Values.Count]) { Labels = Words() };
        }

        return new NumericVariable(name, Has(CellKind.Text) ? "number and text" : "number", [Values.Count], new(Numbers))
        {
            OriginTicks = originTicks,
            Labels = Words(),
        };

        NumericArray Numbers() => firsts.Find(first => refused(first.Kind)) is (var kind, var line, { } text)
            ? throw new InvalidInputException($"Line {line} of '{path}' has '{text}' in column '{name}', {Fault(kind)}")
            : Vector();
    }

    private static string Fault(CellKind kind) => kind == CellKind.Text
        ? "which is not a number. Correct it, empty the cell to mark it as missing, or leave the column out."
        : "whose mark may be decimal or may group thousands. Save with commas between cells, and no grouping.";

    private static bool NamesOrigins(Variable column) => Conventions.NamesUnitIds(column) || Conventions.NamesElectrodes(column);

    private bool HoldsLabels() =>
        (namesUnits ??= NamesOrigins(new UnsupportedVariable(name, "", []))) && labels.Count <= Limits.Labels;

    /// <summary>Any other column may be one of classes, as long as it has few different words.</summary>
    private bool HoldsWords() => namesUnits == false && labels.Count <= MostWords;

    /// <summary>A NaN that carries a word's place, so that the cell is still missing to all that reads numbers.</summary>
    private static double Marked(int place) => BitConverter.Int64BitsToDouble(QuietNaN + place + 1);

    private Func<string[]>? Words()
    {
        return labels.Count > 0 && HoldsWords() ? Cells : null;

        string[] Cells()
        {
            var words = labels.ToDictionary(word => QuietNaN + word.Value + 1, word => word.Key.ReplaceLineEndings(" "));
            return [.. Values.Select(value => double.IsNaN(value)
                ? words.GetValueOrDefault(BitConverter.DoubleToInt64Bits(value), "")
                : value.ToString(CultureInfo.InvariantCulture))];
        }
    }

    private int Place(ReadOnlySpan<char> label)
    {
        var known = labels.GetAlternateLookup<ReadOnlySpan<char>>();
        return known.TryGetValue(label, out var place) ? place : known[label] = labels.Count;
    }

    private ComputedArray Vector() => new(Values.Count, 1, (row, _) => Values[row]);

    private bool IsClock() => isClock ??= Conventions.IsClock(new NumericVariable(name, "", [], new(Vector)));
}
