using System.Text.Json;
using System.Text.Json.Nodes;

namespace Betz.Decoders.Graph;

/// <summary>A graph's nodes and edges without their values, as the JSON text in a checkpoint's header.</summary>
internal static class GraphOutline
{
    public static string Write(NetworkGraph graph) => new JsonObject
    {
        ["nodes"] = new JsonArray(
            [.. graph.Nodes.Select(node => new JsonArray(node.Name, node.Kind.ToString(), node.Inputs, node.Outputs))]),
        ["edges"] = new JsonArray([.. graph.Edges.Select(edge => new JsonArray(edge.From, edge.To))]),
    }.ToJsonString();

    /// <exception cref="InvalidDataException">The text is no outline.</exception>
    public static NetworkGraph Read(string text)
    {
        try
        {
            using var json = JsonDocument.Parse(text);
            var nodes = json.RootElement.GetProperty("nodes").EnumerateArray().Select(node => new GraphNode(
                node[0].ToString(), Enum.Parse<NodeKind>(node[1].GetString()!), node[2].GetInt32(), node[3].GetInt32()));
            var edges = json.RootElement.GetProperty("edges").EnumerateArray()
                .Select(edge => new GraphEdge(edge[0].ToString(), edge[1].ToString()));
            return new NetworkGraph([.. nodes], [.. edges]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException
            or KeyNotFoundException or FormatException or ArgumentException or IndexOutOfRangeException)
        {
            throw new InvalidDataException("its graph is malformed", error);
        }
    }
}
