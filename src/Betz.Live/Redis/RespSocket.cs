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
    private const int MostLineBytes = 4096, MostBulkBytes = 512 << 20;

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

    public static IOException NotRedis() => new("The reply is not in Redis's protocol.");

    /// <summary>Adds a command to those that go out together with the next <see cref="Send"/>.</summary>
    public void Queue(RespCommand command) => command.WriteTo(request);

    public void Send(RespCommand command)
    {
        Queue(command);
        socket.Send(request.WrittenSpan);
        request.ResetWrittenCount();
    }

    /// <summary>Reads the head of an array, and returns how many items follow. A null array has none.</summary>
    public int ReadCount() => ReadLine() is [(byte)'*', .. var digits] ? Math.Max(0, Length(digits)) : throw NotRedis();

    public long ReadInteger() =>
        ReadLine() is [(byte)':', .. var digits] && long.TryParse(digits, CultureInfo.InvariantCulture, out var number)
            ? number : throw NotRedis();

    /// <summary>Reads a string of any length onto the end of a buffer.</summary>
    public void ReadBulk(ArrayBufferWriter<byte> into)
    {
        var length = ReadLine() is [(byte)'$', .. var digits] && Length(digits) is >= 0 and var bytes ? bytes : throw NotRedis();
        replies.ReadExactly(into.GetSpan(length)[..length]);
        into.Advance(length);
        if (!ReadLine().IsEmpty)
        {
            throw NotRedis();
        }
    }

    /// <summary>Passes over a status or a string of any length.</summary>
    public void Skip() => SkipBytes(ReadLine() switch
    {
        [(byte)'+', ..] => 0,
        [(byte)'$', .. var digits] when Length(digits) is >= 0 and var length => length + 2,
        _ => throw NotRedis(),
    });

    /// <summary>Passes over a value of any kind, with all that is nested in it.</summary>
    public void SkipValue()
    {
        for (var left = 1L; left > 0; left--)
        {
            switch (ReadLine())
            {
                case [(byte)'*', .. var digits]:
                    left += Math.Max(0, Length(digits));
                    break;
                case [(byte)'$', .. var digits]:
                    SkipBytes(Length(digits) is >= 0 and var length ? length + 2 : 0);
                    break;
                case not [(byte)'+' or (byte)':', ..]:
                    throw NotRedis();
            }
        }
    }

    public void Dispose() => socket.Dispose();

    private static int Length(ReadOnlySpan<byte> digits) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out var length) && length is >= -1 and <= MostBulkBytes
            ? length : throw NotRedis();

    private void SkipBytes(int count)
    {
        for (var left = count; left > 0; left -= line.Length)
        {
            replies.ReadExactly(line, 0, Math.Min(left, line.Length));
        }
    }

    private ReadOnlySpan<byte> ReadLine()
    {
        for (var length = 0; length < line.Length; length++)
        {
            line[length] = replies.ReadByte() is >= 0 and var next ? (byte)next : throw new EndOfStreamException();
            if (length > 0 && line[length] == '\n' && line[length - 1] == '\r')
            {
                var text = line.AsSpan(0, length - 1);
                return text is [(byte)'-', .. var reason]
                    ? throw new RedisRefusalException(Encoding.UTF8.GetString(reason)) : text;
            }
        }

        throw NotRedis();
    }
}
