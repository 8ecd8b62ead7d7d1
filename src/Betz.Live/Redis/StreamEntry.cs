using System.Buffers;
using System.Text;

namespace Betz.Live.Redis;

/// <summary>An entry that was read from a stream, in a buffer that the next one can use again.</summary>
internal sealed class StreamEntry
{
    private const int MostKeptBytes = 1 << 18;

    // Names and values in turn.
    private readonly List<Range> words = [];
    private ArrayBufferWriter<byte> bytes = new();

    public StreamId Id { get; private set; }

    public int Fields => words.Count / 2;

    /// <summary>The bytes of the first field with this name, or null.</summary>
    public ReadOnlyMemory<byte>? this[ReadOnlySpan<byte> name]
    {
        get
        {
            for (var at = 0; at + 1 < words.Count; at += 2)
            {
                if (bytes.WrittenSpan[words[at]].SequenceEqual(name))
                {
                    return bytes.WrittenMemory[words[at + 1]];
                }
            }

            return null;
        }
    }

    public ReadOnlySpan<byte> NameOf(int field) => bytes.WrittenSpan[words[2 * field]];

    public ReadOnlySpan<byte> ValueOf(int field) => bytes.WrittenSpan[words[(2 * field) + 1]];

    public string? Text(ReadOnlySpan<byte> name) => this[name] is { } value ? Encoding.UTF8.GetString(value.Span) : null;

    public void ReadFrom(RespSocket socket)
    {
        if (socket.ReadCount() != 2)
        {
            throw RespSocket.NotRedis();
        }

        Clear();
        socket.ReadBulk(bytes);
        Id = StreamId.Parse(bytes.WrittenSpan);
        for (var left = socket.ReadCount(); left > 0; left--)
        {
            var start = bytes.WrittenCount;
            socket.ReadBulk(bytes);
            words.Add(start..bytes.WrittenCount);
        }
    }

    public void CopyFrom(StreamEntry other)
    {
        Clear();
        Id = other.Id;
        bytes.Write(other.bytes.WrittenSpan);
        words.AddRange(other.words);
    }

    // One huge entry must not hold its memory for the rest of the session.
    private void Clear()
    {
        bytes = bytes.Capacity > MostKeptBytes ? new() : bytes;
        bytes.ResetWrittenCount();
        words.Clear();
    }
}
