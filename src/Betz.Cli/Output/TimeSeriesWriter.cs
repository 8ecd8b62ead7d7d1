using System.Globalization;
using Betz.Models;
using Betz.Studies.Pages;

namespace Betz.Cli.Output;

/// <summary>Writes CSV with a <c>time</c> column and one column per name. Values keep every digit of their float.</summary>
internal sealed class TimeSeriesWriter
{
    private readonly TextWriter writer;
    private string[] classes = [];

    public TimeSeriesWriter(TextWriter writer, IEnumerable<string> names, string clock = "time")
    {
        this.writer = writer;
        writer.WriteLine(string.Join(',', names.Select(CsvText.Cell).Prepend(clock)));
    }

    /// <summary>For a model's outputs, and then any targets. Classes are also named, in a last column for each.</summary>
    public static TimeSeriesWriter For(Model model, TextWriter writer, bool addsTargets = false)
    {
        string[] prefixes = addsTargets ? ["", "true_"] : [""];
        var names = prefixes.SelectMany(prefix => model.OutputNames.Select(name => prefix + name));
        return model.Output.ChoosesClass
            ? new(writer, names.Concat(prefixes.Select(prefix => $"{prefix}class")))
            {
                classes = [.. model.OutputNames.Select(CsvText.Cell)],
            }
            : new(writer, names);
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

        for (var start = 0; classes.Length > 0 && start < values.Length; start += classes.Length)
        {
            writer.Write(',');
            writer.Write(classes.ElementAtOrDefault(values.Slice(start, classes.Length).IndexOf(1)));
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
