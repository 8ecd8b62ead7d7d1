using System.Globalization;
using Betz.Studies.Pages;

namespace Betz.Cli.Output;

/// <summary>Writes CSV with a <c>time</c> column and one column per name. Values keep every digit of their float.</summary>
internal sealed class TimeSeriesWriter
{
    private readonly TextWriter writer;

    public TimeSeriesWriter(TextWriter writer, IEnumerable<string> names, string clock = "time")
    {
        this.writer = writer;
        writer.WriteLine(string.Join(',', names.Select(CsvText.Cell).Prepend(clock)));
    }

    public void WriteRow(double seconds, ReadOnlySpan<float> values)
    {
        // Nanoseconds are finer than any clock, and coarse enough to hide that 3 x 0.064 is not 0.192.
        Write(Math.Round(seconds, 9));
        foreach (var value in values)
        {
            writer.Write(',');
            Write(value);
        }

        writer.WriteLine();
    }

    private void Write<T>(T value)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        writer.Write(digits[..length]);
    }
}
