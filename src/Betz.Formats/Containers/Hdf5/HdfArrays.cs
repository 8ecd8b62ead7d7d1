using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>Turns the datasets of any HDF5 file into variables, named by their paths.</summary>
internal sealed class HdfArrays(HdfFile file)
{
    private readonly HashSet<(HdfFile, ulong)> enclosing = [];
    private readonly HashSet<(HdfFile, ulong)> listed = [];

    /// <summary>The groups met since a second link was entered; null outside one.</summary>
    private HashSet<(HdfFile, ulong)>? repeated;

    /// <summary>Lists a group in a format's own way, or returns null to have it listed plainly.</summary>
    public Func<string, HdfNode, IEnumerable<Variable>?>? Convention { get; init; }

    public static string Below(string group, string name) => group.Length == 0 ? name : $"{group}/{name}";

    public static NumericVariable Vector(string name, string type, PackedNumbers numbers) =>
        new(name, type, [numbers.Count], new(new DenseArray(numbers, [numbers.Count], firstAxisFastest: false)));

    /// <summary>A group that two links lead to is listed under both names, and under the second for use by name only.</summary>
    public List<Variable> List(string name, HdfNode node)
    {
        if (!node.IsGroup)
        {
            return [Describe(name, node)];
        }

        var group = (node.File, node.Address);
        if (enclosing.Contains(group) || repeated?.Add(group) == false)
        {
            return [new UnsupportedVariable(name, "second link to a group", [])];
        }

        var startsRepeat = !listed.Add(group) && repeated is null;
        repeated = startsRepeat ? [group] : repeated;
        enclosing.Add(group);
        Limits.Check(enclosing.Count - 1, Limits.Nesting, "levels of nesting");
        file.CountMembers(repeated is null ? 0 : node.Children.Count);
        List<Variable> found = [.. Convention?.Invoke(name, node) ?? Members(name, node)];
        enclosing.Remove(group);
        repeated = startsRepeat ? null : repeated;
        return startsRepeat ? found.ConvertAll(AsDetail) : found;
    }

    public List<Variable> Members(string name, HdfNode group) =>
        [.. group.Children.SelectMany(child => List(Below(name, child.Name), child))];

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

    public static Variable AsDetail(Variable variable) => variable is GroupVariable group
        ? group with { IsDetail = true, Members = [.. group.Members.Select(AsDetail)] }
        : variable with { IsDetail = true };

    /// <summary>One field of every record.</summary>
    public static byte[] Extract(byte[] records, int recordSize, int offset, int size)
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
