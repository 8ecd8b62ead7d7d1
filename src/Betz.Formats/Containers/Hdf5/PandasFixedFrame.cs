using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>pandas's default format: for each type a block of values and a list of its columns' names.</summary>
internal static class PandasFixedFrame
{
    public static List<Variable>? Columns(HdfNode frame)
    {
        if (Labels(frame, "axis0") is not { } order)
        {
            return null;
        }

        List<Variable> columns = [];
        for (var block = 0; frame[$"block{block}_values"] is { } values; block++)
        {
            if (Labels(frame, $"block{block}_items") is not { } names)
            {
                return null;
            }

            columns.AddRange(Block(values, names));
        }

        var places = order.Index().DistinctBy(label => label.Item).ToDictionary(label => label.Item, label => label.Index);
        return PandasColumn.WithIndex(Index(frame["axis1"]), [.. columns.OrderBy(one => places.GetValueOrDefault(one.Name))]);
    }

    private static IEnumerable<Variable> Block(HdfNode values, string[] names)
    {
        if (values is not { Type: { IsNumber: true } type, Obstacle: null, Shape: [var first, var second] })
        {
            return names.Select(name => new UnsupportedVariable(name, values.Obstacle ?? "text or objects", []));
        }

        var isTimeFirst = values.Number("transposed") > 0;
        var (rows, width) = isTimeFirst ? (first, second) : (second, first);
        if (width != names.Length || values.Has("shape"))
        {
            // An empty block is stored as a stand-in, with its true shape as an attribute.
            return names.Select(name => new UnsupportedVariable(name, "empty or misshapen column", []));
        }

        var (numbers, kind) = (values.File.Later(values.ReadNumbers), values.Text("value_type"));
        return names.Select((name, column) => PandasColumn.Of(
            values.File, name, type, kind, rows, numbers, row => isTimeFirst ? (row * width) + column : (column * rows) + row));
    }

    private static Variable? Index(HdfNode? index)
    {
        if (index is not { Type: { IsNumber: true } type, Obstacle: null, Shape: [var rows] })
        {
            return null;
        }

        // "N." is Python's None, pickled.
        var kind = index.Text("kind");
        var name = PandasColumn.IndexName(index.Text("name") is { Length: > 0 } stated and not "N." ? stated : null, kind);
        return PandasColumn.Of(index.File, name, type, kind, rows, index.File.Later(index.ReadNumbers), row => row);
    }

    /// <summary>Labels of several levels are joined: <c>hand_x</c>.</summary>
    private static string[]? Labels(HdfNode frame, string key)
    {
        if (frame[key] is { } plain)
        {
            return Words(plain, PandasColumn.Numbered);
        }

        string[]? joined = null;
        for (var level = 0; frame[$"{key}_level{level}"] is { } words && frame[$"{key}_label{level}"] is { } codes; level++)
        {
            Limits.Check(codes.Count, Limits.Columns, "columns");
            var known = Words(words, number => $"{number}") ?? [];
            var own = codes.ReadNumbers().ToIntegers().Select(code => known.ElementAtOrDefault(code) ?? "");
            joined = [.. joined?.Zip(own, (outer, inner) => $"{outer}_{inner}".Trim('_')) ?? own];
        }

        return joined;
    }

    private static string[]? Words(HdfNode labels, Func<double, string> nameOfNumber)
    {
        Limits.Check(labels.Count, Limits.Columns, "columns");
        return labels switch
        {
            { Obstacle: not null } => null,
            { Type.IsText: true } => labels.ReadTexts(),
            { Type.IsNumber: true } when labels.ReadNumbers() is var numbers =>
                [.. Enumerable.Range(0, numbers.Count).Select(at => nameOfNumber(numbers[at]))],
            _ => null,
        };
    }
}
