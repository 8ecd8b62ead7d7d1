using System.Globalization;

namespace Betz.Live.Redis;

/// <summary>An entry's place in its stream, written as <c>TIME-NUMBER</c>. The default comes before every entry.</summary>
internal readonly record struct StreamId(ulong Time, ulong Number) : IUtf8SpanFormattable
{
    public static StreamId Parse(ReadOnlySpan<byte> text) =>
        text.IndexOf((byte)'-') is > 0 and var dash
        && ulong.TryParse(text[..dash], CultureInfo.InvariantCulture, out var time)
        && ulong.TryParse(text[(dash + 1)..], CultureInfo.InvariantCulture, out var number)
            ? new(time, number) : throw RespSocket.NotRedis();

    public bool IsBefore(StreamId other) => (Time, Number).CompareTo((other.Time, other.Number)) < 0;

    public bool TryFormat(Span<byte> text, out int written, ReadOnlySpan<char> format, IFormatProvider? provider)
    {
        written = 0;
        if (!Time.TryFormat(text, out var dash, format, provider) || dash == text.Length
            || !Number.TryFormat(text[(dash + 1)..], out var rest, format, provider))
        {
            return false;
        }

        (text[dash], written) = ((byte)'-', dash + 1 + rest);
        return true;
    }
}
