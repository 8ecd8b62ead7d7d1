using System.Buffers;
using System.Globalization;
using System.Text;

namespace Betz.Live.Redis;

/// <summary>The words of a command in Redis's wire protocol (RESP2), in a buffer that the next command can use again.</summary>
internal sealed class RespCommand
{
    private const int MostNumberBytes = 48;

    private readonly ArrayBufferWriter<byte> words = new();
    private int count;

    public RespCommand Begin(ReadOnlySpan<byte> name)
    {
        words.ResetWrittenCount();
        count = 0;
        return Add(name);
    }

    /// <summary>
    /// Begins an entry of a stream, which is trimmed only if a length is given. Names and values follow in turn.
    /// </summary>
    public RespCommand BeginEntry(string stream, int? mostEntries)
    {
        Begin("XADD"u8).Add(stream);
        return (mostEntries is { } most ? Add("MAXLEN"u8).Add("~"u8).AddDigits(most) : this).Add("*"u8);
    }

    public RespCommand Add(ReadOnlySpan<byte> word)
    {
        word.CopyTo(Reserve(word.Length));
        return this;
    }

    public RespCommand Add(string word)
    {
        Encoding.UTF8.GetBytes(word, Reserve(Encoding.UTF8.GetByteCount(word)));
        return this;
    }

    public RespCommand AddDigits<T>(T value)
        where T : IUtf8SpanFormattable
    {
        Span<byte> digits = stackalloc byte[MostNumberBytes];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Add(digits[..length]);
    }

    /// <summary>In the machine's order, as NumPy reads it.</summary>
    public RespCommand AddPacked(long value)
    {
        BitConverter.TryWriteBytes(Reserve(sizeof(long)), value);
        return this;
    }

    /// <summary>Adds a word for the caller to fill at once.</summary>
    public Span<byte> Reserve(int length)
    {
        count++;
        WriteLength(words, '$', length);
        var word = words.GetSpan(length + 2);
        "\r\n"u8.CopyTo(word[length..]);
        words.Advance(length + 2);
        return word[..length];
    }

    public void WriteTo(ArrayBufferWriter<byte> request)
    {
        WriteLength(request, '*', count);
        request.Write(words.WrittenSpan);
    }

    private static void WriteLength(ArrayBufferWriter<byte> to, char kind, int length)
    {
        var line = to.GetSpan(MostNumberBytes);
        line[0] = (byte)kind;
        length.TryFormat(line[1..], out var digits, default, CultureInfo.InvariantCulture);
        "\r\n"u8.CopyTo(line[(1 + digits)..]);
        to.Advance(digits + 3);
    }
}
