using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Betz.Studies.Charts;

internal sealed record Cloud(string Name, Pen Pen, IReadOnlyList<(double X, double Y)> Points);

/// <summary>Points in groups. A group of one point has its name beside it, where there is room.</summary>
internal sealed record ScatterChart(string XTitle, string YTitle, IReadOnlyList<Cloud> Clouds) : Chart(XTitle, YTitle)
{
    private const int LongestName = 14;

    /// <summary>Whether x, which must then be positive, is on a logarithmic scale.</summary>
    public bool LogX { get; init; }

    public override IEnumerable<(string Name, Pen Pen)> Legend => Clouds.Select(cloud => (cloud.Name, cloud.Pen));

    public override IEnumerable<object[]> Data =>
    [
        ["series", Header(XTitle, "x"), Header(YTitle, "y")],
        .. Clouds.SelectMany(cloud => cloud.Points.Select(object[] (point) => [cloud.Name, point.X, point.Y])),
    ];

    protected override void Draw(PlotModel plot)
    {
        var placed = Clouds.Select(
            cloud => cloud.Points.Select(point => new DataPoint(LogX ? Math.Log10(point.X) : point.X, point.Y))
            .Where(point => double.IsFinite(point.X + point.Y)).ToList()).ToList();
        var all = placed.SelectMany(points => points).DefaultIfEmpty().ToList();
        var (left, right) = (all.Min(point => point.X), all.Max(point => point.X));
        var axis = XAxis(LogX ? Decades(left, right) : Gridded());
        plot.Axes.Add(axis);
        plot.Axes.Add(YAxis(Gridded(padding: 0.12)));
        var across = LogX ? axis.Maximum - axis.Minimum : right - left;
        var up = all.Max(point => point.Y) - all.Min(point => point.Y);
        foreach (var ((name, pen, _), points) in Clouds.Zip(placed))
        {
            var shape = pen.Dashed ? MarkerType.Diamond : MarkerType.Circle;
            var series = new ScatterSeries { MarkerType = shape, MarkerSize = 5, MarkerFill = pen.Solid };
            series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
            plot.Series.Add(series);
            if (points is [var only] && all.Count(other => Covers(only, other)) == 1)
            {
                plot.Annotations.Add(NameBeside(only, name));
            }
        }

        // A name takes up about a quarter of the width and a tenth of the height, to the right of its point.
        bool Covers(DataPoint point, DataPoint other) =>
            other.X >= point.X && other.X - point.X <= across / 4 && Math.Abs(other.Y - point.Y) <= up / 10;
    }

    private static TextAnnotation NameBeside(DataPoint point, string name) => new()
    {
        Text = Label(name, LongestName),
        TextPosition = point,
        Offset = new ScreenVector(9, 0),
        TextHorizontalAlignment = HorizontalAlignment.Left,
        TextVerticalAlignment = VerticalAlignment.Middle,
        StrokeThickness = 0,
        Padding = new OxyThickness(0),
    };

    // OxyPlot's own logarithmic axis puts ticks at such values as 900. The right end leaves room for a name.
    private static LinearAxis Decades(double least, double most) => new()
    {
        Minimum = Math.Floor(least - 0.05),
        Maximum = Math.Ceiling(most + (0.3 * (most - Math.Floor(least - 0.05)))),
        MajorStep = 1,
        MinorStep = 1,
        MajorGridlineStyle = LineStyle.Solid,
        LabelFormatter = power => $"{Math.Pow(10, Math.Round(power)):0.######}",
    };
}
