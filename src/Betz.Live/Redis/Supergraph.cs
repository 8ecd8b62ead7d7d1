using System.Text.Json;

namespace Betz.Live.Redis;

/// <summary>The description of the running graph that BRAND's supervisor publishes.</summary>
internal static class Supergraph
{
    private const string Stream = "supergraph_stream";

    /// <summary>A node's parameters as text, without those that are null. None if no graph was published.</summary>
    public static Dictionary<string, string> ParametersOf(string nickname, RedisServer server)
    {
        var latest = StreamConnection.OrRefuse(server, () =>
        {
            using var connection = new StreamConnection(server);
            return connection.Last(Stream);
        });
        try
        {
            return latest is { } entry ? Read(entry.Text("data"u8) ?? "", nickname) : [];
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            throw new InvalidInputException(
                $"The last entry of {Stream} has no JSON in 'data' with parameters for the node '{nickname}'. " +
                "Check the nickname against the graph.", error);
        }
    }

    private static Dictionary<string, string> Read(string json, string nickname)
    {
        using var graph = JsonDocument.Parse(json);
        return graph.RootElement.GetProperty("nodes").GetProperty(nickname).GetProperty("parameters").EnumerateObject()
            .Where(parameter => parameter.Value.ValueKind != JsonValueKind.Null)
            .ToDictionary(parameter => parameter.Name, parameter => parameter.Value.ToString());
    }
}
