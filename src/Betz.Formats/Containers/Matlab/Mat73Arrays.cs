using Betz.Formats.Containers.Hdf5;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Matlab;

/// <summary>MAT v7.3, which is HDF5 with the axes reversed and each class in an attribute. Names are those of MAT v5.</summary>
internal sealed class Mat73Arrays(HdfFile file)
{
    private const string ClassAttribute = "MATLAB_class";

    public static bool Recognises(HdfFile file) => file.Root.Children.Any(child => child.Has(ClassAttribute));

    /// <summary>The groups <c>#refs#</c> and <c>#subsystem#</c> are MATLAB's own stores for cells and objects.</summary>
    public List<Variable> List() =>
        [.. file.Root.Children.Where(node => !node.Name.StartsWith('#')).Select(node => Describe(node.Name, node, 0, []))];

    private static int[] ShapeOf(HdfNode node) => [.. Enumerable.Reverse(node.Shape)];

    // An empty array stores its shape where its values would be.
    private static Variable Empty(string name, string type)
    {
        int[] shape = [0, 0];
        return type switch
        {
            "char" => new TextVariable(name, type, shape, new("")),
            "cell" => new CellVariable(name, type, shape, new([])),
            "struct" => new GroupVariable(name, type, shape, []),
            "canonical empty" => Empty(name, "double"),
            _ => new NumericVariable(name, type, shape, new(new ComputedArray(0, 0, (_, _) => 0))),
        };
    }

    private Variable Describe(string name, HdfNode node, int depth, HashSet<ulong> listed)
    {
        Limits.Check(depth, Limits.Nesting, "levels of nesting");
        var (stated, shape) = (node.Text(ClassAttribute), ShapeOf(node));
        var type = stated ?? node.Type?.Name ?? "struct";
        return node switch
        {
            { Obstacle: { } obstacle } => new UnsupportedVariable(name, obstacle, shape),
            _ when type == "function_handle" => new UnsupportedVariable(name, "function handle", [1, 1]),
            _ when node.Has("MATLAB_object_decode") => new UnsupportedVariable(name, $"{type} object", [1, 1]),
            _ when node.Number("MATLAB_empty") > 0 => Empty(name, type),
            { IsGroup: true } when node.Number("MATLAB_sparse") is { } rows => Sparse(name, type, node, rows),
            { IsGroup: true } when type != "struct" => new UnsupportedVariable(name, $"{type} object", [1, 1]),
            { IsGroup: true } when !listed.Add(node.Address) => new UnsupportedVariable(name, "second link to a struct", [1, 1]),
            { IsGroup: true } => new GroupVariable(name, type, [1, 1], [.. node.Children.Select(Field)]),
            { Type.IsObjectReference: true } => new CellVariable(
                name, stated ?? "struct array field", shape, file.Later(() => Cells(name, node, depth))),
            { Type.IsComplex: true } => new UnsupportedVariable(name, $"complex {type}", shape),
            { Type.IsNumber: true } when type == "char" => new TextVariable(
                name, type, shape, file.Later(() => MatArrays.Lines(node.ReadNumbers(), shape.FirstOrDefault(1)))),
            { Type.IsNumber: true } => new NumericVariable(name, type, shape, file.Later(Numbers)),
            _ => new UnsupportedVariable(name, type, shape),
        };

        Variable Field(HdfNode field) => Describe($"{name}.{field.Name}", field, depth + 1, listed);

        NumericArray Numbers() => new DenseArray(node.ReadNumbers(), shape, firstAxisFastest: true);
    }

    private IReadOnlyList<Variable> Cells(string name, HdfNode node, int depth) =>
    [
        .. node.ReadAddresses().Select((address, index) => address == 0
            ? Empty($"{name}{{{index + 1}}}", "double")
            : Describe($"{name}{{{index + 1}}}", file.Follow(address), depth + 1, [])),
    ];

    private Variable Sparse(string name, string type, HdfNode group, double rows)
    {
        var starts = group["jc"];
        Damage.Unless(starts is { Count: > 0 } && rows >= 0, "a sparse matrix has no shape");
        int[] shape = [int.CreateSaturating(rows), int.CreateSaturating(starts.Count - 1)];

        // A matrix of zeros has neither rows nor values.
        var none = new PackedNumbers(ArraySegment<byte>.Empty, NumberKind.Unsigned, 1, bigEndian: false);
        return group["data"] is { Type.IsComplex: true }
            ? new UnsupportedVariable(name, $"complex sparse {type}", shape)
            : new NumericVariable(name, $"sparse {type}", shape, file.Later<NumericArray>(() => MatSparseArray.Of(
                shape, group["ir"]?.ReadNumbers() ?? none, starts.ReadNumbers(), group["data"]?.ReadNumbers() ?? none)));
    }
}
