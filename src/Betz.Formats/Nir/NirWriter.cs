using Betz.Decoders.Graph;
using PureHDF;

namespace Betz.Formats.Nir;

/// <summary>Writes a graph in the layout of NIR 1.0.</summary>
internal static class NirWriter
{
    private const string Version = "1.0.7";

    public static byte[] Serialise(NetworkGraph graph)
    {
        var nodes = new H5Group();
        foreach (var node in graph.Nodes)
        {
            nodes[node.Name] = Node(node);
        }

        string[] ends = [.. graph.Edges.SelectMany(edge => new[] { edge.From, edge.To })];
        var root = new H5Group
        {
            ["type"] = new H5Dataset(NirReader.GraphType),
            ["nodes"] = nodes,
            ["edges"] = new H5Dataset(ends, fileDims: [(ulong)graph.Edges.Count, 2]),
        };
        if (graph.StepSeconds is { } seconds)
        {
            root["metadata"] = new H5Group { ["dt"] = seconds };
        }

        // The library seeks, which a pipe would not allow.
        using var stream = new MemoryStream();
        new H5File { ["version"] = new H5Dataset(Version), ["node"] = root }.Write(stream);
        return stream.ToArray();
    }

    private static H5Group Node(GraphNode node)
    {
        var group = new H5Group { ["type"] = new H5Dataset(node.Kind.ToString()) };
        if (node.Kind is NodeKind.Input or NodeKind.Output)
        {
            group["shape"] = new long[] { node.Outputs };
        }

        foreach (var (name, values) in node.Parameters)
        {
            group[name] = new H5Dataset(
                values, fileDims: name == "weight" ? [(ulong)node.Outputs, (ulong)node.Inputs] : [(ulong)node.Outputs]);
        }

        return group;
    }
}
