using System.Globalization;
using System.Text;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;

namespace Betz.Studies.Charts;

/// <summary>
/// Activity over time: a column for each moment, a row for each neuron, and darker for more. NaN is left blank.
/// </summary>
internal sealed record RasterChart(string XTitle, string YTitle, IReadOnlyList<float[]> Columns) : Chart(XTitle, YTitle)
{
    private const int Shades = 4;

    private int Rows => Columns[0].Length;

    public override IEnumerable<object[]> Data
    {
        get
        {
            var (from, to) = XRange ?? (0, Columns.Count);
            var step = (to - from) / Columns.Count;
            return
            [
                [Header(XTitle, "x"), .. Enumerable.Range(1, Rows).Select(row => $"row_{row}")],
                .. Columns.Select(object[] (column, index) => [Math.Round(from + (index * step), 9), .. column.Cast<object>()]),
            ];
        }
    }

    protected override void Draw(PlotModel plot)
    {
        plot.Axes.Add(XAxis(new LinearAxis { Minimum = 0, Maximum = Columns.Count }));
        plot.Axes.Add(YAxis(new LinearAxis { Minimum = 0.5, Maximum = Rows + 0.5, MinimumMajorStep = 1 }));
    }

    protected override void Overlay(XElement svg, OxyRect area)
    {
        var values = Columns.SelectMany(column => column).Where(float.IsFinite).DefaultIfEmpty().Order().ToList();
        var blank = Math.Min(0, values[0]);
        values.RemoveAll(value => value <= blank);
        if (values.Count == 0)
        {
            return;
        }

        // A percentile, so that one burst does not bleach the rest.
        var darkest = values[(int)(0.98 * (values.Count - 1))];
        int ShadeOf(float value) =>
            float.IsFinite(value) ? (int)Math.Min(Shades, Math.Ceiling(Shades * (value - blank) / (darkest - blank))) : 0;

        var space = svg.Name.Namespace;
        var place = FormattableString.Invariant(
            $"translate({area.Left} {area.Bottom}) scale({area.Width / Columns.Count} {-area.Height / Rows})");
        svg.Add(new XElement(
            space + "g",
            new XAttribute("class", "raster"),
            new XAttribute("transform", place),
            new XAttribute("stroke", Pen.Truth.Colour),
            Enumerable.Range(1, Shades).Select(shade => new XElement(
                space + "path",
                new XAttribute("stroke-opacity", Math.Round(Math.Pow((double)shade / Shades, 1.4), 2)),
                new XAttribute("d", Runs(value => ShadeOf(value) == shade))))));
    }

    // One stroke for each run of cells in a row, with relative moves: a few bytes a cell.
    private string Runs(Func<float, bool> inked)
    {
        var path = new StringBuilder();
        for (var row = 0; row < Rows; row++)
        {
            path.Append(CultureInfo.InvariantCulture, $"M0 {row}.5");
            for (int column = 0, pen = 0; column < Columns.Count; column++)
            {
                var start = column;
                while (column < Columns.Count && inked(Columns[column][row]))
                {
                    column++;
                }

                if (column > start)
                {
                    path.Append(CultureInfo.InvariantCulture, $"m{start - pen} 0h{column - start}");
                    pen = column;
                }
            }
        }

        return path.ToString();
    }
}
