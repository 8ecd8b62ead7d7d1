namespace Betz.Live.Redis;

/// <summary>Tells BRAND's supervisor how a node is doing, on the stream <c>NICKNAME_state</c>.</summary>
internal sealed class NodeState(RedisServer server, string nickname)
{
    public void Started()
    {
        // BRAND's own nodes begin with this word, and its documents with the next.
        Report("initialized");
        Report("NODE_STARTED");
    }

    public void Ready() => Report("NODE_READY");

    public void ShutDown() => Report("NODE_SHUTDOWN");

    public void Failed(string cause) => Report("NODE_FATAL_ERROR", cause);

    private void Report(string status, string? cause = null)
    {
        var entry = new RespCommand().BeginEntry($"{nickname}_state", mostEntries: null);
        entry.Add("code").AddDigits(cause is null ? 0 : 1).Add("status").Add(status);
        try
        {
            using var connection = new StreamConnection(server);
            connection.Tell(cause is null ? entry : entry.Add("message").Add(cause));
        }
        catch (Exception error) when (StreamConnection.IsFailure(error))
        {
            // The transport reports a Redis that is gone, and nobody is there to read this.
        }
    }
}
