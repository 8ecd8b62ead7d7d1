using System.Net;
using System.Text;

namespace Betz.Live.Redis;

internal sealed record RedisServer(EndPoint EndPoint, string Name, string? Password);

/// <summary>Where an entry keeps an array, and as what.</summary>
internal sealed record ArrayField(string Name, Dtype Type)
{
    public byte[] Key { get; } = Encoding.UTF8.GetBytes(Name);
}

internal sealed record RedisOptions
{
    public required RedisServer Server { get; init; }

    public required string InputStream { get; init; }

    public required string OutputStream { get; init; }

    public required string ErrorStream { get; init; }

    public required ArrayField Input { get; init; }

    public required ArrayField Output { get; init; }

    public required ArrayField Target { get; init; }

    public required ArrayField Reward { get; init; }

    /// <summary>The streams that are written are trimmed to about this length.</summary>
    public required int MostEntries { get; init; }

    /// <summary>The node's name in a BRAND graph, if it is in one.</summary>
    public string? Nickname { get; init; }
}
