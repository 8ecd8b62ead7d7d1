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
    public const int MostEchoedBytes = 1 << 16;

    /// <summary>A larger field is another array of data, which the next node has no use for.</summary>
    private const int MostPassedBytes = 128, MostPassedFields = 64;

    private static readonly string[] FixedFields = ["samples", "i", "i_in", "id_in", "for", "control", "error"];

    public required RedisServer Server { get; init; }

    public required string InputStream { get; init; }

    public required string OutputStream { get; init; }

    public required string ErrorStream { get; init; }

    public required ArrayField Input { get; init; }

    public required ArrayField Output { get; init; }

    public required ArrayField Target { get; init; }

    public required ArrayField Reward { get; init; }

    public ArrayField Cursor { get; init; } = new("cursor", Dtype.Parse("float32", ""));

    public ArrayField Goal { get; init; } = new("goal", Dtype.Parse("float32", ""));

    /// <summary>Another node's stream, from which labels are read.</summary>
    public string? LabelStream { get; init; }

    public string SyncField { get; init; } = "sync";

    public string TimeField { get; init; } = "ts";

    /// <summary>
    /// The streams that are written are trimmed to about this length. They are a session's record, so by default not.
    /// </summary>
    public int? MostEntries { get; init; }

    public byte[] SyncKey => field ??= Encoding.UTF8.GetBytes(SyncField);

    public byte[] TimeKey => field ??= Encoding.UTF8.GetBytes(TimeField);

    private byte[][] OwnKeys => field ??=
        [Input.Key, Output.Key, Target.Key, Reward.Key, SyncKey, TimeKey, .. FixedFields.Select(Encoding.UTF8.GetBytes)];

    /// <summary>Whether a field is the rig's own, and small enough to pass through to the reply and the log.</summary>
    public bool Passes(StreamEntry entry, int field) => field < MostPassedFields && !IsOwn(entry.NameOf(field))
        && entry.NameOf(field).Length + entry.ValueOf(field).Length <= MostPassedBytes;

    public bool IsOwn(ReadOnlySpan<byte> name)
    {
        foreach (var own in OwnKeys)
        {
            if (name.SequenceEqual(own))
            {
                return true;
            }
        }

        return false;
    }
}
