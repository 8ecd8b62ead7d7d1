using System.Text;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Matlab;

/// <summary>Turns a file's arrays into variables. A struct array becomes a cell per field, like <c>{s.field}</c>.</summary>
internal sealed class MatArrays(string path)
{
    private long members;

    /// <summary>Describes an array; <paramref name="body"/> gives what follows its header, when that is needed.</summary>
    public Variable Describe(string name, MatHeader header, Func<MatElements> body, int depth = 0)
    {
        Limits.Check(depth, Limits.Nesting, "levels of nesting");
        var (type, shape) = (header.Type, header.Shape);
        return header.Class switch
        {
            _ when header.IsComplex => new UnsupportedVariable(name, type, shape),
            >= MatClass.Double and <= MatClass.UInt64 =>
                new NumericVariable(name, type, shape, Later<NumericArray>(() => ReadDense(body(), shape))),
            MatClass.Sparse =>
                new NumericVariable(name, type, shape, Later<NumericArray>(() => MatSparseArray.Read(body(), header))),
            MatClass.Char => new TextVariable(name, type, shape, Later(() => ReadText(body(), shape))),
            MatClass.Cell => new CellVariable(name, type, shape, Later(() => ReadCells(name, Split(body(), shape, 1), depth))),
            MatClass.Struct => new GroupVariable(name, type, shape, ReadFields(name, body(), shape, depth)),
            _ => new UnsupportedVariable(name, type, shape),
        };
    }

    /// <summary>The rows of a character array, one to a line.</summary>
    public static string Lines(PackedNumbers codes, int rows) =>
        Lines(new string([.. Enumerable.Range(0, codes.Count).Select(index => (char)codes[index])]), rows);

    private static DenseArray ReadDense(MatElements body, int[] shape) => new(
        shape.Contains(0) ? body.AsNumbers(MatType.UInt8, ArraySegment<byte>.Empty) : body.NextNumbers(),
        shape,
        firstAxisFastest: true);

    private static string ReadText(MatElements body, int[] shape)
    {
        if (shape.Contains(0))
        {
            return "";
        }

        var (type, data) = body.Next();
        var codes = body.AsNumbers(type, data);
        return type == MatType.Utf8 ? Lines(Encoding.UTF8.GetString(data), shape[0]) : Lines(codes, shape[0]);
    }

    private static string Lines(string text, int rows) =>
        rows > text.Length ? text : string.Join('\n', Enumerable.Range(0, rows).Select(row =>
            new string([.. Enumerable.Range(0, text.Length / rows).Select(column => text[row + (column * rows)])])));

    private IReadOnlyList<Variable> ReadCells(string name, IEnumerable<MatElements> cells, int depth) =>
        [.. cells.Select((cell, index) => DescribeMember($"{name}{{{index + 1}}}", cell, depth))];

    private List<Variable> ReadFields(string name, MatElements body, int[] shape, int depth)
    {
        var nameLength = body.NextNumbers() is { Count: 1 } stated ? (int)stated[0] : -1;
        var names = body.Next().Data;
        Damage.Unless(nameLength > 0 || (nameLength == 0 && names.Count == 0), "a struct's field names cannot be read");
        var fields = names.Count / Math.Max(nameLength, 1);
        CountMembers(fields);
        var values = Split(body, shape, fields);
        return [.. Enumerable.Range(0, fields).Select(field =>
        {
            var fieldName = $"{name}.{MatHeader.DecodeName(names.Slice(field * nameLength, nameLength))}";
            var cells = Enumerable.Range(0, values.Count / fields).Select(element => values[(element * fields) + field]);
            return values.Count == fields
                ? DescribeMember(fieldName, values[field], depth)
                : new CellVariable(fieldName, "struct array field", shape, Later(() => ReadCells(fieldName, cells, depth)));
        })];
    }

    private Variable DescribeMember(string name, MatElements elements, int depth) =>
        Describe(name, MatHeader.Read(elements), () => elements, depth + 1);

    private List<MatElements> Split(MatElements body, int[] shape, int arraysPerElement)
    {
        var count = Limits.Product([.. shape, arraysPerElement]);
        Damage.Unless(count <= body.Rest.Count / MatElements.TagBytes, "a cell or struct has fewer entries than its shape needs");
        CountMembers(count);
        return [.. Enumerable.Range(0, (int)count).Select(_ => body.NextMatrix())];
    }

    private void CountMembers(long count) => Limits.Check(members += count, Limits.Members, "cells and fields");

    private Lazy<T> Later<T>(Func<T> read) => Damage.ExplainLater(path, read);
}
