using System.Buffers;
using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace Betz.Live.Redis;

/// <summary>Redis refused a command.</summary>
internal sealed class RedisRefusalException(string message) : Exception(message);

/// <summary>
/// Redis's wire protocol (RESP2) over a blocking socket, for one thread. StackExchange.Redis passes each reply through
/// several threads, which on two cores put the p99 of a bare echo above 2 ms.
/// </summary>
internal sealed class RespSocket : IDisposable
{
    private const int TimeoutMilliseconds = 5000;
    private const int MostLineBytes = 4096, MostBulkBytes = 512 << 20, MostItems = 1 << 20, MostDepth = 8;

    private readonly Socket socket;
    private readonly BufferedStream replies;
    private readonly ArrayBufferWriter<byte> request = new();
    private readonly byte[] line = new byte[MostLineBytes];

    public RespSocket(System.Net.EndPoint server)
    {
        socket = server is UnixDomainSocketEndPoint
            ? new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
            : new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.SendTimeout = socket.ReceiveTimeout = TimeoutMilliseconds;
        try
        {
            socket.Connect(server);
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }

        replies = new BufferedStream(new NetworkStream(socket), 1 << 16);
    }

    /// <summary>Sends words, each text or bytes, and returns the reply: bytes, an array of replies, or null.</summary>
    public object? Ask(params ReadOnlySpan<object> words)
    {
        request.ResetWrittenCount();
        WriteLength('*', words.Length);
        foreach (var word in words)
        {
            var bytes = word as byte[] ?? Encoding.UTF8.GetBytes(Convert.ToString(word, CultureInfo.InvariantCulture)!);
            WriteLength('$', bytes.Length);
            request.Write(bytes);
            request.Write("\r\n"u8);
        }

        socket.Send(request.WrittenSpan);
        return Read(depth: 0);
    }

    public void Dispose() => socket.Dispose();

    private static int Length(ReadOnlySpan<byte> digits, int most) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out var length) && length >= -1 && length <= most ? length : throw NotRedis();

    private static IOException NotRedis() => new("The reply is not in Redis's protocol.");

    private void WriteLength(char kind, int length)
    {
        System.Text.Unicode.Utf8.TryWrite(request.GetSpan(16), CultureInfo.InvariantCulture, $"{kind}{length}\r\n", out var written);
        request.Advance(written);
    }

    private object? Read(int depth) => ReadLine() switch
    {
        [(byte)'+' or (byte)':', .. var text] => text.ToArray(),
        [(byte)'-', .. var text] => throw new RedisRefusalException(Encoding.UTF8.GetString(text)),
        [(byte)'$', .. var digits] => ReadBulk(Length(digits, MostBulkBytes)),
        [(byte)'*', .. var digits] when depth < MostDepth => ReadItems(Length(digits, MostItems), depth),
        _ => throw NotRedis(),
    };

    private byte[]? ReadBulk(int length)
    {
        if (length < 0)
        {
            return null;
        }

        var bytes = new byte[length];
        replies.ReadExactly(bytes);
        return ReadLine().IsEmpty ? bytes : throw NotRedis();
    }

    private object?[]? ReadItems(int count, int depth)
    {
        var items = count < 0 ? null : new object?[count];
        for (var at = 0; at < count; at++)
        {
            items![at] = Read(depth + 1);
        }

        return items;
    }

    private ReadOnlySpan<byte> ReadLine()
    {
        for (var length = 0; length < line.Length; length++)
        {
            line[length] = replies.ReadByte() is >= 0 and var next ? (byte)next : throw new EndOfStreamException();
            if (line.AsSpan(0, length + 1).EndsWith("\r\n"u8))
            {
                return line.AsSpan(0, length - 1);
            }
        }

        throw NotRedis();
    }
}
