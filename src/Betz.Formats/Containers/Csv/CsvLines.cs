using System.Text;
using System.Text.Unicode;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Csv;

/// <summary>A text file from its start, line by line, whatever its encoding and line endings.</summary>
internal sealed class CsvLines : IDisposable
{
    public const int LongestLine = 32_000_000;

    private readonly StreamReader reader;
    private readonly StringBuilder pieces = new();
    private readonly char[] buffer = new char[1 << 16];
    private int next;
    private int filled;
    private bool afterReturn;
    private int logWidth;

    public CsvLines(Stream stream)
    {
        var start = new byte[1 << 16];
        stream.Position = 0;
        var length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        reader = new StreamReader(stream, EncodingOf(start.AsSpan(0, length)), true, buffer.Length, leaveOpen: true);
    }

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the file is a server's log whose last row was cut off, and has been passed over.</summary>
    public bool SkippedCutRow { get; private set; }

    /// <summary>UTF-16 with no byte-order mark, which shows in the zero half of its first characters.</summary>
    public static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> start) => start switch
    {
        [> 8, 0, > 8, 0, > 8, 0, > 8, 0, ..] => Encoding.Unicode,
        [0, > 8, 0, > 8, 0, > 8, 0, > 8, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    public string? Read()
    {
        pieces.Clear();
        while (next < filled || Refill())
        {
            next += afterReturn && buffer[next] == '\n' ? 1 : 0;
            var rest = buffer.AsSpan(next..filled);
            var end = rest.IndexOfAny('\r', '\n');
            afterReturn = end >= 0 && rest[end] == '\r';
            next = end < 0 ? filled : next + end + 1;
            Limits.Check(pieces.Append(end < 0 ? rest : rest[..end]).Length, LongestLine, "characters in one line");
            if (end >= 0)
            {
                return Finish();
            }
        }

        var last = pieces.Length > 0 ? Finish() : null;
        var isCut = last is not null && CutLogRow.Is(last, logWidth);
        SkippedCutRow |= isCut;
        return isCut ? null : last;
    }

    public void Dispose() => reader.Dispose();

    // Digits are the same in every code page, so a wrong guess can only misspell a name.
    private static Encoding EncodingOf(ReadOnlySpan<byte> start) => UnmarkedUtf16(start)
        ?? (Utf8.IsValid(start[..(start.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)])
            ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    private bool Refill()
    {
        (next, filled) = (0, reader.Read(buffer));
        return filled > 0;
    }

    private string Finish()
    {
        var line = pieces.ToString().Trim('\uFEFF', '\u001A');
        logWidth = ++Number == 1 ? CutLogRow.WidthOf(line) : logWidth;
        return line;
    }
}
