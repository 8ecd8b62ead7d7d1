using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Csv;

/// <summary>Reads a table of delimited text; each column is a variable.</summary>
internal static class CsvReader
{
    /// <summary>The format of a table whose rows became its variables.</summary>
    public const string ChannelByTime = "CSV, channel x time";

    /// <summary>Whether a file starts like text: as UTF-16 or UTF-32 does, or free of control characters.</summary>
    public static bool Recognises(ReadOnlySpan<byte> start) => start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..]
        || CsvLines.UnmarkedUtf16(start) is not null || !start.ContainsAnyInRange((byte)0, (byte)8);

    public static DataFile Open(string path, Stream stream)
    {
        using var table = new CsvTable(path, stream);
        table.Read(long.MaxValue, keep: true);
        return table.ToFile(whole: true);
    }
}
