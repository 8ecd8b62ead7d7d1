using System.Globalization;

namespace Betz.Formats.Tests;

/// <summary>CSV text whose rows are worked out from their numbers.</summary>
internal static class Tables
{
    public static string Csv(string header, int rows, Func<int, double[]> row) => string.Join('\n', Enumerable.Range(0, rows)
        .Select(at => string.Join(',', row(at).Select(value => value.ToString(CultureInfo.InvariantCulture)))).Prepend(header));

    public static string[] Warnings(this Binning.LoadedRecording loaded) =>
        [.. loaded.Notes.Select(Settings.Remark.WarningIn).OfType<string>()];
}
