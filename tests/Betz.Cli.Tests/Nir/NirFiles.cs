using PureHDF;

namespace Betz.Cli.Tests.Nir;

/// <summary>Writes small NIR graphs.</summary>
internal static class NirFiles
{
    public static H5Group Node(string type, params (string Name, object Values)[] arrays)
    {
        var node = new H5Group { ["type"] = type };
        Array.ForEach(arrays, array => node[array.Name] = array.Values);
        return node;
    }

    public static H5Group End(string type, long width) => Node(type, ("shape", new[] { width }));

    public static H5Group Linear(int outputs, int inputs, params float[] weights) =>
        Node("Linear", ("weight", new H5Dataset(weights, fileDims: [(ulong)outputs, (ulong)inputs])));

    /// <summary>At steps of 1 s this is v ← v / 2 + x, firing above 1.</summary>
    public static H5Group Halving(string type) => Node(type, ("tau", 2f), ("r", 2f), ("v_leak", 0f), ("v_threshold", 1f));

    /// <summary>One input into a LIF neuron that inhibits itself.</summary>
    public static H5Group Recurrent() => new()
    {
        ["in"] = End("Input", 1),
        ["lif"] = Halving("LIF"),
        ["back"] = Linear(1, 1, -2),
        ["out"] = End("Output", 1),
    };

    /// <summary>Edges are written as <c>a>b b>c</c>.</summary>
    public static string Write(string path, H5Group nodes, string edges, double? dt = 1)
    {
        var ends = edges.Split(' ', '>');
        var graph = Node("NIRGraph", ("nodes", nodes), ("edges", new H5Dataset(ends, fileDims: [(ulong)ends.Length / 2, 2])));
        if (dt is { } seconds)
        {
            graph["metadata"] = new H5Group { ["dt"] = seconds };
        }

        new H5File { ["version"] = "1.0.7", ["node"] = graph }.Write(path);
        return path;
    }
}
