using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>Turns the datasets of any HDF5 file into variables, named by their paths.</summary>
internal sealed class HdfArrays(HdfFile file)
{
    private readonly HashSet<ulong> listed = [];

    /// <summary>Lists a group in a format's own way, or returns null to have it listed plainly.</summary>
    public Func<string, HdfNode, IEnumerable<Variable>?>? Convention { get; init; }

    public static string Below(string group, string name) => group.Length == 0 ? name : $"{group}/{name}";

    public static NumericVariable Vector(string name, string type, PackedNumbers numbers) =>
        new(name, type, [numbers.Count], new(new DenseArray(numbers, [numbers.Count], firstAxisFastest: false)));

    public List<Variable> List(string name, HdfNode node, int depth = 0)
    {
        Limits.Check(depth, Limits.Nesting, "levels of nesting");
        return !node.IsGroup ? [Describe(name, node)]
            : !listed.Add(node.Address) ? [new UnsupportedVariable(name, "second link to a group", [])]
            : [.. Convention?.Invoke(name, node)
                ?? node.Children.SelectMany(child => List(Below(name, child.Name), child, depth + 1))];
    }

    public Variable Describe(string name, HdfNode node)
    {
        var shape = node.Shape;
        return node.Type switch
        {
            _ when node.Obstacle is not null => new UnsupportedVariable(name, node.Obstacle, shape),
            null => new UnsupportedVariable(name, "group", shape),
            { IsNumber: true } type => Numbers(name, type, shape, node.ReadNumbers),
            { IsText: true } type =>
                new TextVariable(name, type.Name, shape, file.Later(() => string.Join('\n', node.ReadTexts()))),
            { Element.IsNumber: true } type when shape.Length == 1 => new CellVariable(
                name, type.Name, shape, file.Later<IReadOnlyList<Variable>>(() =>
                    [.. node.ReadRows().Select((row, index) => Vector($"{name}{{{index + 1}}}", type.Element.Name, row))])),
            { Fields.Count: > 0, IsComplex: false } type => new GroupVariable(name, type.Name, shape, Fields(name, node)),
            var type => new UnsupportedVariable(name, type.Name, shape),
        };
    }

    private static byte[] Extract(byte[] records, int recordSize, int offset, int size)
    {
        Damage.Unless(offset >= 0 && size <= recordSize - offset, "a field lies outside its record");
        var field = new byte[records.Length / recordSize * size];
        for (var record = 0; record < field.Length / size; record++)
        {
            records.AsSpan((record * recordSize) + offset, size).CopyTo(field.AsSpan(record * size));
        }

        return field;
    }

    private List<Variable> Fields(string name, HdfNode node)
    {
        var records = file.Later(node.ReadBytes);
        return [.. node.Type!.Fields.Select(Variable (field) => field.Type.IsNumber
            ? Numbers($"{name}.{field.Name}", field.Type, node.Shape, () =>
                field.Type.Unpack(Extract(records.Value, node.Type.Size, field.Offset, field.Type.Size)))
            : new UnsupportedVariable($"{name}.{field.Name}", $"{field.Type.Name} field", node.Shape))];
    }

    private NumericVariable Numbers(string name, HdfType type, int[] shape, Func<PackedNumbers> read) =>
        new(name, type.Name, shape, file.Later<NumericArray>(() => new DenseArray(read(), shape, firstAxisFastest: false)));
}
