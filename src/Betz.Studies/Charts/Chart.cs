using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;

namespace Betz.Studies.Charts;

/// <summary>A plot that becomes inline SVG. This is the look that all charts share; a subclass adds its marks.</summary>
internal abstract partial record Chart(string XTitle, string YTitle)
{
    public const int FullWidth = 920;
    public const int HalfWidth = 450;
    public const string Font = "Helvetica, Arial, sans-serif";

    protected const int LeftMargin = 78;

    public int Width { get; init; } = FullWidth;

    public int Height { get; init; } = 260;

    /// <summary>The ends of the x axis, for charts that must line up; from the data when null.</summary>
    public (double From, double To)? XRange { get; init; }

    /// <summary>The series that a legend should name.</summary>
    public virtual IEnumerable<(string Name, Pen Pen)> Legend => [];

    /// <summary>What is drawn, as rows of names and numbers under a row of headers.</summary>
    public abstract IEnumerable<object[]> Data { get; }

    /// <summary>Draws the chart. <paramref name="id"/> must be unique in the page, whose SVGs share one set of ids.</summary>
    public XElement ToSvg(string id)
    {
        var plot = new PlotModel
        {
            DefaultFont = Font,
            DefaultFontSize = 12,
            TextColor = OxyColor.Parse("#3b4350"),
            PlotAreaBorderThickness = new OxyThickness(0),
            Padding = new OxyThickness(0),
            PlotMargins = new OxyThickness(LeftMargin, 10, 18, XTitle.Length > 0 ? 46 : 26),
        };
        Draw(plot);
        var svg = XElement.Parse(SvgExporter.ExportToString(plot, Width, Height, isDocument: false));
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("A chart could not be drawn.", failure);
        }

        Tidy(svg, id);
        Overlay(svg, plot.PlotArea);
        return svg;
    }

    protected abstract void Draw(PlotModel plot);

    /// <summary>Adds marks straight to the SVG, where there are too many for the plotting library's element apiece.</summary>
    protected virtual void Overlay(XElement svg, OxyRect area)
    {
    }

    protected T XAxis<T>(T axis)
        where T : Axis
    {
        (axis.Minimum, axis.Maximum) = XRange ?? (axis.Minimum, axis.Maximum);
        return Styled(axis, AxisPosition.Bottom, XTitle, Width);
    }

    protected T YAxis<T>(T axis)
        where T : Axis => Styled(axis, AxisPosition.Left, YTitle, Height);

    /// <summary>A column's header: the axis's title, where it has one.</summary>
    protected static string Header(string title, string otherwise) => title.Length > 0 ? title : otherwise;

    protected static LinearAxis Gridded(double padding = 0.06) =>
        new() { MajorGridlineStyle = LineStyle.Solid, MinimumPadding = padding, MaximumPadding = padding };

    /// <summary>
    /// Keeps a user's name literal and short: OxyPlot reads <c>_{</c> and <c>^{</c> as markup, and XML bars control
    /// characters.
    /// </summary>
    public static string Label(string text, int longest)
    {
        var runes = text.EnumerateRunes().Select(rune => rune.Value is < 0x20 or 0xFFFE or 0xFFFF ? "?" : rune.ToString())
            .ToList();
        var shown = runes.Count <= longest ? runes : [.. runes[..(longest / 2)], "…", .. runes[^((longest - 1) / 2)..]];
        return string.Concat(shown).Replace("{", "\u200B{", StringComparison.Ordinal);
    }

    private static T Styled<T>(T axis, AxisPosition position, string title, int length)
        where T : Axis
    {
        (axis.Position, axis.Title, axis.ClipTitle) = (position, title.Length > 0 ? Label(title, length / 7) : null, false);
        axis.AxislineColor = axis.TicklineColor = OxyColor.Parse("#8a93a0");
        (axis.AxislineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#e8ebef"));
        (axis.MajorTickSize, axis.MinorTickSize, axis.AxisTitleDistance) = (4, 0, position == AxisPosition.Left ? 20 : 8);
        axis.IntervalLength = position == AxisPosition.Left ? 32 : 60;
        return axis;
    }

    private void Tidy(XElement svg, string id)
    {
        svg.SetAttributeValue("viewBox", $"0 0 {Width} {Height}");
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", Label(YTitle.Length > 0 ? YTitle : XTitle, 200));
        foreach (var attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" => $"{id}-{attribute.Value}",
                "clip-path" => attribute.Value.Replace("#", $"#{id}-", StringComparison.Ordinal),
                "points" => SpareDecimals().Replace(attribute.Value, ""),
                _ => attribute.Value,
            };
        }
    }

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDecimals();
}
