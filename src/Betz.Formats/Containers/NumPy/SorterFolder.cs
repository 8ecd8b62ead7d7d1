using System.Globalization;
using System.Text.RegularExpressions;
using Betz.Formats.Containers.Csv;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Storage;

namespace Betz.Formats.Containers.NumPy;

/// <summary>Opens the files in a Kilosort or phy folder as one. <c>params.py</c> is read as text, never run.</summary>
internal sealed partial class SorterFolder(DataFile times, DataFile clusters) : IDisposable
{
    private const string TimesFile = "spike_times.npy";
    private const string ParametersFile = "params.py";

    /// <summary>Before anyone has curated them, clusters are the templates.</summary>
    private static readonly string[] ClusterFiles = ["spike_clusters.npy", "spike_templates.npy"];
    private static readonly string[] GroupFiles = ["cluster_group.tsv", "cluster_groups.csv"];

    /// <summary>Null unless the path is such a folder, or its spike times or parameters.</summary>
    public static DataFile? Open(string path, Func<string, DataFile> open)
    {
        var folder = Directory.Exists(path) ? path
            : Path.GetFileName(path) is TimesFile or ParametersFile && File.Exists(path) ? Path.GetDirectoryName(path) : null;
        if (folder is null || FirstIn(folder, TimesFile) is not { } timesPath || FirstIn(folder, ClusterFiles) is not { } labels)
        {
            return null;
        }

        List<Variable> details = [.. Read(FirstIn(folder, ParametersFile), Rate), .. Read(FirstIn(folder, GroupFiles), Noise)];
        var times = open(timesPath);
        try
        {
            var clusters = open(labels);
            Variable[] arrays = [Only(times, KilosortLayout.Times), Only(clusters, KilosortLayout.Clusters)];
            return new DataFile(path, KilosortLayout.Format, [.. arrays, .. details], new SorterFolder(times, clusters));
        }
        catch
        {
            times.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        times.Dispose();
        clusters.Dispose();
    }

    private static string? FirstIn(string folder, params string[] names) =>
        names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private static Variable Only(DataFile file, string name) =>
        (file.Variables is [var array] ? array : new UnsupportedVariable(name, file.Format, [])) with { Name = name };

    private static Variable[] Read(string? path, Func<IEnumerable<string>, NumericVariable> parse)
    {
        if (path is null)
        {
            return [];
        }

        using var stream = InputFile.OpenFileOrPipe(path);
        return stream.CanSeek && Damage.Explain(path, () => parse(Lines(stream))) is { Count: > 0 } found ? [found] : [];
    }

    private static IEnumerable<string> Lines(Stream stream)
    {
        using var lines = new CsvLines(stream);
        while (lines.Read() is { } line)
        {
            Limits.Check(lines.Number, Limits.Columns, "lines");
            yield return line;
        }
    }

    private static NumericVariable Rate(IEnumerable<string> lines) =>
        Vector(KilosortLayout.Rate, [.. Numbers(lines, RateLine()).TakeLast(1)]);

    private static NumericVariable Noise(IEnumerable<string> lines) =>
        Vector(KilosortLayout.Noise, [.. Numbers(lines, NoiseLine())]);

    private static IEnumerable<double> Numbers(IEnumerable<string> lines, Regex pattern) => lines
        .Select(line => pattern.Match(line).Groups[1].Value.Replace("_", "", StringComparison.Ordinal))
        .Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : double.NaN)
        .Where(double.IsFinite);

    private static NumericVariable Vector(string name, double[] values) =>
        new(name, "number", [values.Length], new(new ComputedArray(values.Length, 1, (row, _) => values[row])));

    [GeneratedRegex(@"^sample_rate\s*=\s*(?:(?:np\.)?float(?:32|64)?\()?([0-9][0-9_.eE+]*)\)?\s*(?:[#;]|$)")]
    private static partial Regex RateLine();

    [GeneratedRegex(@"^([0-9]+)[\t, ]+noise\b", RegexOptions.IgnoreCase)]
    private static partial Regex NoiseLine();
}
