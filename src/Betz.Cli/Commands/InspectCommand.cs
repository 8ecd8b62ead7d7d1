using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Formats.Choosing;
using Betz.Formats.Inspection;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;
using Betz.Studies.Pages;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class InspectCommand : BetzCommand
{
    private const int MostRows = 60;
    private const int MostChannels = 12;

    private readonly Argument<string> file = Operand("FILE", "A MAT, NWB, HDF5, NumPy or CSV file");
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

        var command = summary.Advice is { } advice
            ? ShellWords.Join(["betz", "train", path.StartsWith('-') ? $"./{path}" : path, .. data.Words(advice.Options)])
            : null;
        if (command is not null)
        {
            terminal.Line(summary.Advice!.Guessed is [_, ..] guessed
                ? $"Try this, after checking what is only a guess ({string.Join(", ", guessed.Select(Flag))}):"
                : "Try:");
            terminal.Line($"  {command}");
            if (summary.Advice.Guessed.Contains("bin"))
            {
                terminal.Line(
                    "The file does not state its bin width. That --bin is only a stand-in: put the true width in its place.");
            }
        }

        return Describe(summary, command);
    }

    /// <summary>A restart with no jump in time is a protocol's, not a gap.</summary>
    private static int Gaps(Recording recording) => recording.Restarts.Count(bin =>
        !(Math.Abs(recording.TimeOf(bin) - recording.TimeOf(bin - 1) - recording.BinSeconds) < recording.BinSeconds / 100));

    private static int MissingBins(Recording recording) => recording.Bins - recording.ValidBins(new BinRange(0, recording.Bins));

    private static void PrintVariables(FileSummary summary, Terminal terminal)
    {
        // A table's numbered columns (unit_1, unit_2, ...) share a row.
        var rows = summary.Variables.OrderBy(variable => variable.IsDetail)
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
            yield return ["Gaps", $"{Gaps(recording):N0}"];
            yield return ["Bins with missing data", $"{MissingBins(recording):N0}"];
            yield return ["Dead channels", summary.DeadChannels switch
            {
                [] => "none",
                { Count: > MostChannels } dead => $"{string.Join(", ", dead.Take(MostChannels))}, ... ({dead.Count} in all)",
                var dead => string.Join(", ", dead),
            }];
        }
    }

    private static string Flag(string key) => $"--{key}";

    private static string Span(string[] names) =>
        names.Length <= 3 ? string.Join(", ", names) : $"{names[0]} ... {names[^1]} ({names.Length})";

    private static JsonObject Describe(FileSummary summary, string? command)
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
            ("gaps", summary.Recording is null ? null : Gaps(summary.Recording)),
            ("missing_bins", summary.Recording is null ? null : MissingBins(summary.Recording)),
            ("dead_channels", summary.Recording is null ? null : Json.List(summary.DeadChannels, channel => channel)),
            ("command", command),
            ("guessed", summary.Advice is { } advice ? Json.List(advice.Guessed, key => Flag(key)) : null),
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
