using System.Net;
using System.Text;
using System.Xml.Linq;
using Betz.Settings;
using Betz.Storage;
using Betz.Studies.Charts;

namespace Betz.Studies.Pages;

/// <summary>
/// Builds one self-contained HTML file from top to bottom. Every string that it takes is text, never markup, and the page
/// forbids itself scripts and requests.
/// </summary>
internal sealed class Page(string title, string subtitle)
{
    private readonly StringBuilder body = new();
    private readonly List<(string Heading, Chart Chart)> charts = [];

    /// <summary>The few figures that a reader should leave with.</summary>
    public void Headline(params (string Value, string Meaning)[] figures)
    {
        var cards = figures.Select(figure => $"<div>{Tag("b", figure.Value)}{Tag("span", figure.Meaning)}</div>");
        Add($"<div class=\"headline\">{string.Concat(cards)}</div>");
    }

    public void Section(string heading) => Add(Tag("h2", heading));

    public void Note(string text) => Add(Tag("p", OptionNames.AsFlags(text), "note"));

    public void Warning(string text) => Add(Tag("p", OptionNames.AsFlags(text), "warning"));

    public void Table(Table table)
    {
        var (head, rows) = (Row("th", table.Headers), string.Concat(table.Rows.Select(row => Row("td", row))));
        Add($"<div class=\"table\"><table><thead>{head}</thead><tbody>{rows}</tbody></table></div>");

        static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => Tag(tag, cell)))}</tr>\n";
    }

    public void Settings(string heading, IEnumerable<KeyValuePair<string, string>> settings)
    {
        var pairs = string.Concat(settings.Select(pair => $"<div>{Tag("dt", pair.Key)}{Tag("dd", pair.Value)}</div>"));
        Add(Tag("h3", heading) + (pairs.Length > 0 ? $"<dl>{pairs}</dl>" : Tag("p", "No settings.", "note")));
    }

    /// <summary>Charts under one heading and legend. Those of half width stand side by side.</summary>
    public void Figure(string heading, string caption, params IReadOnlyList<Chart> panels)
    {
        var legend = panels.SelectMany(chart => chart.Legend).Distinct().ToList();
        var keys = legend.Count < 2 ? [] : legend.Select(key =>
            $"<li><i style=\"border-top:3px {(key.Pen.Dashed ? "dotted" : "solid")} {Text(key.Pen.Colour)}\"></i>" +
            $"{Text(key.Name)}</li>");
        var before = charts.Count;
        charts.AddRange(panels.Select(chart => (heading, chart)));
        var drawn = panels.Select((chart, index) =>
            $"<div style=\"width:{100 * chart.Width / Chart.FullWidth}%\">" +
            $"{chart.ToSvg($"chart{before + index + 1}").ToString(SaveOptions.DisableFormatting)}</div>");
        Add($"<figure><header>{Tag("h3", heading)}<ul>{string.Concat(keys)}</ul></header>" +
            $"<div class=\"panels\">{string.Concat(drawn)}</div>{Tag("figcaption", caption)}</figure>");
    }

    /// <summary>The command that made the page, ready to paste into a shell.</summary>
    public void Command(IEnumerable<string> arguments)
    {
        Section("Command");
        Add(Tag("pre", ShellWords.Join(arguments.Prepend("betz"))));
    }

    public void Save(string path) => AtomicFile.WriteText(path, writer => writer.Write(ToHtml()));

    /// <summary>Writes each chart into a folder as SVG and CSV, and returns the paths.</summary>
    public List<string> SaveCharts(string folder) =>
        [.. charts.SelectMany((own, index) => ChartFiles.Save(own.Chart, own.Heading, index + 1, folder))];

    public string ToHtml()
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8"/>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
            {Tag("title", title)}
            <style>{style.ReadToEnd()}</style>
            </head>
            <body>
            {Tag("h1", title)}
            {Tag("p", subtitle, "subtitle")}
            {body}
            <footer>Made by Betz {typeof(Page).Assembly.GetName().Version!.ToString(3)}</footer>
            </body>
            </html>

            """;
    }

    private static string Tag(string name, string text, string? style = null) =>
        $"<{name}{(style is null ? "" : $" class=\"{style}\"")}>{Text(text)}</{name}>";

    private static string Text(string text) =>
        WebUtility.HtmlEncode(string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c)));

    private void Add(string html) => body.Append(html).Append('\n');
}
