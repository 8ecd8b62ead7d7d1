using System.Globalization;
using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>
/// pandas's <c>format="table"</c>: records whose fields are blocks of columns. The names are pickled as text, out of which
/// they are picked; no pickle is run.
/// </summary>
internal static partial class PandasTableFrame
{
    public static List<Variable>? Columns(HdfNode frame)
    {
        if (frame["table"] is not { Type.Fields.Count: > 0, Obstacle: null, Shape: [var rows] } table)
        {
            return null;
        }

        var records = table.File.Later(table.ReadBytes);
        List<Variable> columns = [];
        Variable? index = null;
        foreach (var (field, offset, type) in table.Type!.Fields)
        {
            var element = type.Repeated ?? type;
            var width = type.Size / element.Size;
            var numbers = table.File.Later(() =>
                element.Unpack(HdfArrays.Extract(records.Value, table.Type.Size, offset, type.Size)));
            if (field == "index" && width == 1)
            {
                var kind = table.Text("index_kind");
                var stated = IndexName().Match(frame.Text("info") ?? "");
                var label = PandasColumn.IndexName(stated.Success ? stated.Groups[1].Value : null, kind);
                index = PandasColumn.Of(table.File, label, element, kind, rows, numbers, row => row);
                continue;
            }

            var names = type.Repeated is null ? [field] : Labels(table.Text($"{field}_kind"));
            if (names.Count != width)
            {
                return null;
            }

            var dataKind = table.Text($"{field}_meta") is "category" ? "category" : table.Text($"{field}_dtype");
            columns.AddRange(names.Select((name, column) =>
                PandasColumn.Of(table.File, name, element, dataKind, rows, numbers, row => (row * width) + column)));
        }

        // The frame's order follows the number of its axis.
        var order = Labels(frame.Text("non_index_axes")).Skip(1).ToList();
        return PandasColumn.WithIndex(index as NumericVariable, [.. columns.OrderBy(column => order.IndexOf(column.Name))]);
    }

    private static List<string> Labels(string? pickle) =>
    [
        .. Label().Matches(pickle ?? "").Select(label => label.Groups["text"].Success
            ? label.Groups["text"].Value
            : PandasColumn.Numbered(double.Parse(label.Groups["number"].Value, CultureInfo.InvariantCulture))),
    ];

    [GeneratedRegex("(?m)^[a(]*(?:V(?<text>.*)|[IL](?<number>-?[0-9]{1,15})L?)$")]
    private static partial Regex Label();

    [GeneratedRegex(@"Vindex_name\np[0-9]+\nV(.+)")]
    private static partial Regex IndexName();
}
