using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Formats;
using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Cli.Commands;

internal sealed class InspectCommand : BetzCommand
{
    private const int MostRows = 60;

    private readonly Argument<string> file = new("FILE") { Description = "A MAT, NumPy or CSV file" };
    private readonly DataOptions data = new();

    public InspectCommand()
        : base("inspect", "Show what a file holds, and how it would be read", "betz inspect day1.mat --inputs spikes --bin 50ms")
    {
        Add(file);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var path = parsed.GetRequiredValue(file);
        var summary = FileSummary.Of(path, data.Read(parsed));
        terminal.Line($"{path}: {summary.Format}");
        PrintVariables(summary, terminal);
        if (summary.Selection is not null)
        {
            terminal.Table(["Read as", ""], Findings(summary));
        }

        foreach (var sentence in summary.Notes.Concat(summary.Needs))
        {
            terminal.Note(sentence);
        }

        return Describe(summary);
    }

    private static void PrintVariables(FileSummary summary, Terminal terminal)
    {
        // A table's numbered columns (unit_1, unit_2, ...) share a row.
        var rows = summary.Variables
            .GroupBy(v => (summary.IsTable ? v.Name.TrimEnd([.. "0123456789"]) : v.Name, v.Type))
            .Select(string[] (group) =>
            [
                Span([.. group.Select(variable => variable.Name)]),
                group.First() is UnsupportedVariable ? $"{group.Key.Type} (not usable)" : group.Key.Type,
                group.First().ShapeText,
            ]).ToList();
        terminal.Table(summary.IsTable ? ["Column", "Type", "Rows"] : ["Variable", "Type", "Shape"], rows.Take(MostRows));
        if (rows.Count > MostRows)
        {
            terminal.Line($"{rows.Count - MostRows} more are left out here; --json lists them all.");
        }
    }

    private static IEnumerable<string[]> Findings(FileSummary summary)
    {
        var selection = summary.Selection!;
        yield return ["Inputs", Span(NameList.Split(selection.Inputs!))];
        yield return ["Channels", $"{summary.Channels}"];
        yield return ["Input total", $"{summary.InputTotal:#,0.###}"];
        if (summary.Outputs is { } outputs)
        {
            yield return ["Targets", Span(NameList.Split(selection.Targets!))];
            yield return ["Target columns", $"{outputs}"];
        }

        if (summary.Recording is { Split: var split } recording)
        {
            var seconds = recording.Bins * recording.BinSeconds;
            yield return ["Bins", $"{recording.Bins:N0} of {Duration.Format(recording.BinSeconds)} ({seconds:#,0.#} s)"];
            yield return ["Split", $"{split.Train.Length}, {split.Validation.Length}, {split.Test.Length} bins"];
        }
    }

    private static string Span(string[] names) =>
        names.Length <= 3 ? string.Join(", ", names) : $"{names[0]} ... {names[^1]} ({names.Length})";

    private static JsonObject Describe(FileSummary summary)
    {
        (string Key, JsonNode? Value)[] facts =
        [
            ("format", summary.Format),
            ("variables", Json.List(summary.Variables, Describe)),
            ("selection", summary.Selection is { } selection ? Json.Texts(selection.ToSettings()) : null),
            ("channels", summary.Channels),
            ("input_total", summary.InputTotal),
            ("outputs", summary.Outputs),
            ("bins", summary.Recording?.Bins),
            ("bin_seconds", summary.Recording?.BinSeconds),
            ("notes", Json.List(summary.Notes, note => note)),
            ("needs", Json.List(summary.Needs, need => need)),
        ];
        return new JsonObject(
            facts.Where(fact => fact.Value is not null).Select(fact => KeyValuePair.Create(fact.Key, fact.Value)));
    }

    private static JsonObject Describe(Variable variable) => new()
    {
        ["name"] = variable.Name,
        ["type"] = variable.Type,
        ["shape"] = Json.List(variable.Shape, length => length),
        ["supported"] = variable is not UnsupportedVariable,
    };
}
