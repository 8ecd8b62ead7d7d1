using System.Globalization;
using System.Text.Json;
using Betz.Settings;
using Betz.Storage;
using Betz.Studies.Pages;

namespace Betz.Studies.Sweeps;

/// <summary>One row for each trial, in the plan's order. It has no timings, so every run gives the same bytes.</summary>
internal static class SweepTable
{
    public static void Save(SweepOutcome outcome, string csvPath, string jsonPath)
    {
        var rows = Rows(outcome).ToList();
        AtomicFile.WriteText(csvPath, writer =>
        {
            writer.WriteLine(string.Join(',', rows[0].Keys.Select(Field)));
            rows.ForEach(row => writer.WriteLine(string.Join(',', row.Values.Select(Field))));
        });
        AtomicFile.Write(jsonPath, stream =>
        {
            using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
            JsonSerializer.Serialize(writer, rows);
        });
    }

    private static IEnumerable<OrderedDictionary<string, object?>> Rows(SweepOutcome outcome)
    {
        var keys = outcome.Plan.Searches.SelectMany(search => search.Candidates[0].Settings.Keys).Distinct().ToList();
        foreach (var (row, result) in outcome.Trials)
        {
            var cells = new OrderedDictionary<string, object?>
            {
                ["recording"] = row.Recording.Name,
                ["name"] = row.Search.Name,
                ["decoder"] = row.Work.Trial.Decoder,
                ["seed"] = row.Work.Trial.Seed,
            };
            keys.ForEach(key => cells[$"set_{key}"] = row.Candidate.Settings.GetValueOrDefault(key));
            cells["validation_r"] = Finite(result.Validation.R);
            cells["validation_r2"] = Finite(result.Validation.R2);
            cells["test_r"] = Finite(result.Test.R);
            cells["test_r2"] = Finite(result.Test.R2);
            cells["best_epoch"] = result.Failure is null ? result.BestEpoch : null;
            cells["footprint_bytes"] = result.Metrics?.FootprintBytes;
            cells["chosen"] = outcome.Chosen.Any(score => score.Candidate == row.Candidate);
            cells["warning"] = WithFlags(result.Warning);
            cells["failure"] = WithFlags(result.Failure);
            yield return cells;
        }
    }

    private static string? WithFlags(string? message) => message is null ? null : OptionNames.AsFlags(message);

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string Field(object? value) => value switch
    {
        bool flag => flag ? "true" : "false",
        string text when !double.TryParse(text, NumberStyles.Float, provider: null, out _) || text != text.Trim() =>
            CsvText.Cell(text),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
