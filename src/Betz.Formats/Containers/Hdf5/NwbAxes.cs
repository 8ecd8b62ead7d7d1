using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>A quantity saved as a series for each axis, finger or muscle becomes one variable with a column for each.</summary>
internal static partial class NwbAxes
{
    /// <summary>How far apart, in seconds, the times of one sample may be on two axes.</summary>
    private const double ClockSlack = 1e-4;

    /// <summary>Adds the joined variables to those listed below a group. Their parts stay, for use by name.</summary>
    public static IEnumerable<Variable> Join(string name, HdfNode group, List<Variable> listed)
    {
        var start = name.Length == 0 ? 0 : name.Length + 1;
        List<NumericVariable> series = [.. listed.OfType<NumericVariable>()
            .Where(variable => variable.Clock is not null && variable.Name.IndexOf('/', start) < 0)
            .OrderBy(variable => variable.Name, StringComparer.Ordinal)];
        var axes = series.FindAll(variable => variable.LongAxes.Length == 1);
        List<(NumericVariable Whole, List<NumericVariable> Parts)> joined = [];
        if (axes.Count > 1 && axes.Count == series.Count && name.Length > 0)
        {
            var whole = SideBySide(name, axes);
            var isOneQuantity = NamesOneQuantity(whole, axes);
            if (isOneQuantity || (name.Contains('/') && group.Text("neurodata_type") != "ProcessingModule"))
            {
                joined.Add((whole with { IsDetail = !isOneQuantity }, isOneQuantity ? axes : []));
            }
        }

        if (joined is not [{ Whole.IsDetail: false }])
        {
            joined.AddRange(axes.GroupBy(axis => AxisSuffix().Replace(axis.Name, ""))
                .Where(family => family.Count() > 1 && !listed.Exists(variable => variable.Name == family.Key))
                .Select(family => (SideBySide(family.Key, [.. family]), family.ToList())));
        }

        // One axis must not be guessed for the whole; and axes that are all second links make a second link.
        var parts = joined.SelectMany(one => one.Parts).Select(part => part.Name).ToHashSet();
        return
        [
            .. joined.Select(one => one.Parts.TrueForAll(part => part.IsDetail) ? HdfArrays.AsDetail(one.Whole) : one.Whole),
            .. listed.Select(variable => parts.Contains(variable.Name) ? HdfArrays.AsDetail(variable) : variable),
        ];
    }

    /// <summary>A holder such as <c>Position</c> may also keep unlike things together, the cursor's and the eye's.</summary>
    private static bool NamesOneQuantity(NumericVariable whole, List<NumericVariable> axes)
    {
        var word = Conventions.Word(whole);
        var words = axes.ConvertAll(Conventions.Word);
        var isUnlike = words.Exists(own => Conventions.TargetRank(own) > 0 || OwnQuantity().IsMatch(own));
        var isPosition = Conventions.IsPosition(whole with { Name = whole.Name.Split('/')[^1] });
        var isInput = Conventions.InputRank(word) > 0;
        var isEmg = word.Contains("emg", StringComparison.Ordinal);
        var isMixed = words.Select(own => Conventions.TargetRank(own) > 0).Distinct().Count() > 1;
        return (Conventions.TargetRank(word) > 0 && !isMixed) || (!isUnlike && (isPosition || isInput || isEmg));
    }

    private static NumericVariable SideBySide(string name, List<NumericVariable> axes)
    {
        var first = axes[0];
        var names = string.Join(", ", axes.Take(16).Select(axis => axis.Name.Split('/')[^1]));
        var values = new Lazy<NumericArray>(() =>
        {
            var columns = axes.ConvertAll(axis => axis.Values.Value);
            if (axes.Find(axis => axis.Count != first.Count || !HaveSameTimes(first, axis)) is { } odd)
            {
                throw new InvalidInputException(
                    $"'{first.Name}' and '{odd.Name}' are sampled at different times, so they cannot be joined as '{name}'. " +
                    "Name one of them, or save them on one clock.");
            }

            return new ComputedArray(columns[0].Rows, columns.Count, (row, column) => columns[column][row, 0]);
        });
        return new NumericVariable(name, $"series of {names}", [first.Shape[0], axes.Count], values) { Clock = first.Clock };
    }

    private static bool HaveSameTimes(NumericVariable one, NumericVariable other)
    {
        var (times, others) = (one.Clock!.Values.Value, other.Clock!.Values.Value);
        return times.Rows == others.Rows
            && !times.FirstColumn().Zip(others.FirstColumn()).Any(pair => Math.Abs(pair.First - pair.Second) > ClockSlack);
    }

    [GeneratedRegex("(?<=[^/])[_ .-][xyzXYZ]$|(?<=[a-z])[XYZ]$")]
    private static partial Regex AxisSuffix();

    [GeneratedRegex("cursor|eye|gaze|target|spike|firing")]
    private static partial Regex OwnQuantity();
}
