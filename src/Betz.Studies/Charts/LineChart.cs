using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Betz.Studies.Charts;

/// <summary>
/// A point of a line. A NaN <paramref name="Y"/> breaks the line; <paramref name="Error"/> is half its band's height.
/// </summary>
internal readonly record struct LinePoint(double X, double Y, double Error = 0);

internal sealed record Line(string Name, Pen Pen, IReadOnlyList<LinePoint> Points);

/// <summary>Lines, each with an optional band around it.</summary>
internal sealed record LineChart(string XTitle, string YTitle, IReadOnlyList<Line> Lines) : Chart(XTitle, YTitle)
{
    /// <summary>Whether x counts something, such as passes: ticks are whole and the points are marked.</summary>
    public bool Counted { get; init; }

    public override IEnumerable<(string Name, Pen Pen)> Legend => Lines.Select(line => (line.Name, line.Pen));

    protected override void Draw(PlotModel plot)
    {
        var padding = Counted ? 0.03 : 0;
        plot.Axes.Add(
            XAxis(new LinearAxis { MinimumMajorStep = Counted ? 1 : 0, MinimumPadding = padding, MaximumPadding = padding }));
        plot.Axes.Add(YAxis(Gridded()));
        foreach (var line in Lines.Where(line => line.Points.Any(point => point.Error > 0)))
        {
            var band = new AreaSeries { Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, Fill = line.Pen.Faint };
            var known = line.Points.Where(point => double.IsFinite(point.Y + point.Error)).ToList();
            band.Points.AddRange(known.Select(point => new DataPoint(point.X, point.Y + point.Error)));
            band.Points2.AddRange(known.Select(point => new DataPoint(point.X, point.Y - point.Error)));
            plot.Series.Add(band);
        }

        foreach (var (_, pen, points) in Lines)
        {
            var series = new LineSeries
            {
                Color = pen.Solid,
                StrokeThickness = pen.Thickness,
                LineStyle = pen.Dashed ? LineStyle.Dash : LineStyle.Solid,
                LineJoin = LineJoin.Round,
                MarkerType = Counted && !pen.Dashed && points.Count <= 40 ? MarkerType.Circle : MarkerType.None,
                MarkerFill = pen.Solid,
                MinimumSegmentLength = 0.5,
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            };
            series.Points.AddRange(
                points.Select(point => double.IsFinite(point.Y) ? new DataPoint(point.X, point.Y) : DataPoint.Undefined));
            plot.Series.Add(series);
        }
    }
}
