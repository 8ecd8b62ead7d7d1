using System.Numerics;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Betz.Studies.Charts;

/// <summary>Paths in the plane, each in the colour of its round target. Both axes run to ±<paramref name="Extent"/>.</summary>
internal sealed record PathChart(
    string XTitle, IReadOnlyList<(Vector2 Target, IReadOnlyList<Vector2> Path)> Paths, double Radius, double Extent)
    : Chart(XTitle, "")
{
    private const int Margin = 6, TitleMargin = 28;

    /// <summary>The height at which a chart of this width is square.</summary>
    public static int HeightFor(int width) => width - Margin + TitleMargin;

    public override IEnumerable<object[]> Data =>
    [
        ["path", "target_x", "target_y", "x", "y"],
        .. Paths.SelectMany((reach, index) => reach.Path.Select(
            object[] (point) => [index + 1, reach.Target.X, reach.Target.Y, point.X, point.Y])),
    ];

    protected override void Draw(PlotModel plot)
    {
        plot.PlotMargins = new OxyThickness(Margin, Margin, Margin, TitleMargin);
        (plot.PlotAreaBorderThickness, plot.PlotAreaBorderColor) = (new OxyThickness(1), OxyColor.Parse("#d9dee4"));
        foreach (var axis in new[] { XAxis(new LinearAxis()), YAxis(new LinearAxis()) })
        {
            (axis.Minimum, axis.Maximum, axis.LabelFormatter) = (-Extent, Extent, _ => "");
            (axis.TickStyle, axis.AxislineStyle, axis.AxisTitleDistance) = (TickStyle.None, LineStyle.None, 2);
            plot.Axes.Add(axis);
        }

        foreach (var (index, (target, path)) in Paths.Index())
        {
            var pen = Pen.At(index);
            plot.Annotations.Add(
                new EllipseAnnotation { X = target.X, Y = target.Y, Width = 2 * Radius, Height = 2 * Radius, Fill = pen.Faint });
            var series = new LineSeries { Color = pen.Solid, StrokeThickness = pen.Thickness, LineJoin = LineJoin.Round };
            series.Points.AddRange(path.Select(point => new DataPoint(point.X, point.Y)));
            plot.Series.Add(series);
        }
    }
}
