using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Storage;
using Betz.Studies;
using Betz.Studies.Pages;

namespace Betz.Cli.Wiring;

/// <summary>For commands that draw: where to save the charts of their report, each by itself.</summary>
internal sealed class FiguresOption : Option<string>
{
    public FiguresOption()
        : base("--figures") => (Description, HelpName) = ("A folder for each chart as SVG, with its numbers as CSV", "DIR");

    /// <summary>Makes the folder, so that one that cannot be written is refused before the work.</summary>
    public void Prepare(ParseResult parsed)
    {
        if (parsed.GetValue(this) is not { } folder)
        {
            return;
        }

        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InvalidInputException($"{Name} takes a folder, which '{folder}' cannot be. Give another name.");
        }

        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"The folder '{folder}' cannot be made: {error.Message} Give {Name} another.");
        }

        AtomicFile.RequireWritable(Path.Combine(folder, "chart.svg"));
    }

    /// <summary>Returns the paths for <c>--json</c>. The page is only made if it is wanted.</summary>
    public JsonArray Save(ParseResult parsed, Terminal terminal, Func<Page> page)
    {
        if (parsed.GetValue(this) is not { } folder)
        {
            return [];
        }

        var paths = page().SaveCharts(folder);
        terminal.Line($"Wrote {Readable.Count(paths.Count / 2, "chart")} to {folder}, as SVG and CSV");
        return Json.List(paths, path => path);
    }
}
