using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Betz.Storage;
using Betz.Studies.Charts;

namespace Betz.Studies.Pages;

/// <summary>Saves a chart as an SVG that stands alone, beside a CSV of what it draws.</summary>
internal static partial class ChartFiles
{
    private const int LongestStem = 48, LongestKey = 40;
    private const int LineHeight = 20, Margin = 10, KeyLength = 18, PixelsPerLetter = 7;

    /// <summary>Returns the two paths. The number keeps the charts in order, and apart where headings are the same.</summary>
    public static string[] Save(Chart chart, string heading, int number, string folder)
    {
        var words = NotInName().Replace(heading.ToLowerInvariant().Replace('²', '2'), "-");
        var stem = Path.Combine(folder, $"{number:00}-{words[..Math.Min(words.Length, LongestStem)].Trim('-')}".TrimEnd('-'));
        AtomicFile.WriteText($"{stem}.svg", writer => writer.Write(Standalone(chart, heading).ToString()));
        AtomicFile.WriteText($"{stem}.csv", writer =>
        {
            foreach (var row in chart.Data)
            {
                writer.WriteLine(string.Join(',', row.Select(Cell)));
            }
        });
        return [$"{stem}.svg", $"{stem}.csv"];
    }

    private static string Cell(object value) => value switch
    {
        double.NaN or float.NaN => "",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => CsvText.Cell($"{value}"),
    };

    // In a page, the heading and the legend are HTML. Here they go above the plot.
    private static XElement Standalone(Chart chart, string heading)
    {
        var plot = chart.ToSvg("chart");
        var space = plot.Name.Namespace;
        List<XElement> header = [Text(Chart.Label(heading, chart.Width / (PixelsPerLetter + 1)), Margin, LineHeight, "bold")];
        var legend = chart.Legend.Distinct().ToList();
        var (x, y) = (chart.Width, LineHeight);
        foreach (var (name, pen) in legend.Count < 2 ? [] : legend)
        {
            var label = Chart.Label(name, LongestKey);
            var width = KeyLength + (PixelsPerLetter * label.Length) + (2 * Margin);
            (x, y) = x + width > chart.Width ? (Margin, y + LineHeight) : (x, y);
            header.Add(Element("path", ("d", $"M{x} {y - 4}h{KeyLength}"), ("stroke", pen.Colour), ("stroke-width", 3),
                ("stroke-dasharray", pen.Dashed ? "4 3" : "none")));
            header.Add(Text(label, x + KeyLength + 5, y, "normal"));
            x += width;
        }

        var height = y + Margin + chart.Height;
        plot.SetAttributeValue("y", y + Margin);
        var svg = Element("svg", ("width", chart.Width), ("height", height), ("viewBox", $"0 0 {chart.Width} {height}"));
        svg.Add(Element("rect", ("width", chart.Width), ("height", height), ("fill", "white")), header, plot);
        return svg;

        XElement Element(string name, params (string Name, object Value)[] attributes) =>
            new(space + name, attributes.Select(own => new XAttribute(own.Name, own.Value)));

        XElement Text(string text, int left, int baseline, string weight)
        {
            var element = Element("text", ("x", left), ("y", baseline), ("font-family", Chart.Font), ("font-size", 13),
                ("font-weight", weight), ("fill", Pen.Truth.Colour));
            element.Value = text;
            return element;
        }
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotInName();
}
