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

    /// <summary>Names for x = 0, 1, 2 and so on, where it counts things such as days.</summary>
    public IReadOnlyList<string>? Places { get; init; }

    /// <summary>The y axis goes no lower, so that one wild score does not flatten the rest.</summary>
    public double YFloor { get; init; } = double.NegativeInfinity;

    public override IEnumerable<(string Name, Pen Pen)> Legend => Lines.Select(line => (line.Name, line.Pen));

    public override IEnumerable<object[]> Data =>
    [
        ["series", Header(XTitle, "x"), Header(YTitle, "y"), "error"],
        .. Lines.SelectMany(line => line.Points.Select(
            object[] (point) => [line.Name, Places is null ? point.X : Places[(int)point.X], point.Y, point.Error])),
    ];

    protected override void Draw(PlotModel plot)
    {
        var padding = Counted ? 0.03 : 0;
        var numbered = new LinearAxis { MinimumMajorStep = Counted ? 1 : 0, MinimumPadding = padding, MaximumPadding = padding };
        plot.Axes.Add(XAxis(Places is null ? numbered : Named(Places)));
        plot.Axes.Add(YAxis(Floored(Gridded())));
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

    private LinearAxis Named(IReadOnlyList<string> places)
    {
        const int pixelsPerLetter = 7, mostLabels = 12;
        var step = ((places.Count - 1) / mostLabels) + 1;
        var letters = (Width - LeftMargin) * step / places.Count / pixelsPerLetter;
        var labels = ShortLabels.Of(places, letters);
        return new LinearAxis
        {
            Minimum = -0.5,
            Maximum = places.Count - 0.5,
            MajorStep = step,
            MinorStep = step,
            LabelFormatter = x => Label(labels.ElementAtOrDefault((int)Math.Round(x)) ?? "", letters),
        };
    }

    private LinearAxis Floored(LinearAxis axis)
    {
        var points = Lines.SelectMany(line => line.Points);
        var heights = points.Select(point => point.Y + point.Error).Where(double.IsFinite).ToList();
        if (heights.Exists(y => y < YFloor) && heights.Exists(y => y > YFloor))
        {
            axis.Minimum = YFloor;
            axis.Maximum = heights.Max() + (axis.MaximumPadding * (heights.Max() - YFloor));
        }

        return axis;
    }
}
