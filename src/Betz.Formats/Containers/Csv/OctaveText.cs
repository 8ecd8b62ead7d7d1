namespace Betz.Formats.Containers.Csv;

/// <summary>What Octave's <c>save</c> writes by default. As a table, its variables would run together.</summary>
internal static class OctaveText
{
    public static InvalidInputException Refusal(string path, string kind) => new(
        $"'{path}' is in Octave's own {kind} format, which Betz does not read. Load it in Octave, and save it with save -v7.");

    /// <summary>Refuses such a file, unless it is one plain matrix: that is a table under comments.</summary>
    public static void RequireOneTable(string path, Stream stream)
    {
        using var lines = new CsvLines(stream);
        var (previous, variables) = ("", 0);
        while ((variables > 0 || lines.Number < 3) && lines.Read() is { } line)
        {
            if (Has(previous, "name") && Has(line, "type"))
            {
                var isPlain = line is "# type: matrix" or "# type: float matrix" or "# type: global matrix";
                if (++variables > 1 || !isPlain)
                {
                    throw Refusal(path, "text");
                }
            }
            else if (variables > 0 && Has(line, "ndims"))
            {
                throw Refusal(path, "text");
            }

            previous = line;
        }
    }

    private static bool Has(string line, string keyword) =>
        line is ['#', ' ', ..] && line.StartsWith($"# {keyword}: ", StringComparison.Ordinal);
}
