using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Betz.Studies.Charts;

/// <summary>A bar at each numbered place, in the colour of its group.</summary>
internal sealed record BarChart(string XTitle, string YTitle, IReadOnlyList<Cloud> Groups) : Chart(XTitle, YTitle)
{
    private const double HalfBar = 0.4;

    /// <summary>For ratios: bars start at 1, on a logarithmic scale that ends at this and its inverse.</summary>
    public double? WidestRatio { get; init; }

    public override IEnumerable<(string Name, Pen Pen)> Legend => Groups.Select(group => (group.Name, group.Pen));

    public override IEnumerable<object[]> Data =>
    [
        ["series", Header(XTitle, "x"), Header(YTitle, "y")],
        .. from own in Groups from bar in own.Points orderby bar.X select new object[] { own.Name, bar.X, bar.Y },
    ];

    protected override void Draw(PlotModel plot)
    {
        plot.Axes.Add(XAxis(new LinearAxis { MinimumMajorStep = 1 }));
        var upright = WidestRatio is { } widest ? Doublings(Math.Log2(widest)) : Gridded();
        upright.AbsoluteMinimum = WidestRatio is null ? 0 : upright.AbsoluteMinimum;
        plot.Axes.Add(YAxis(upright));
        foreach (var (_, pen, bars) in Groups)
        {
            var series = new RectangleBarSeries { FillColor = pen.Solid, StrokeThickness = 0, LabelFormatString = null };
            foreach (var (x, y) in bars.Where(bar => !double.IsNaN(bar.Y)))
            {
                var height = WidestRatio is { } most ? Math.Log2(Math.Clamp(y, 1 / most, most)) : y;
                series.Items.Add(new RectangleBarItem(x - HalfBar, 0, x + HalfBar, height));
            }

            plot.Series.Add(series);
        }
    }

    private static LinearAxis Doublings(double most) => new()
    {
        Minimum = -most,
        Maximum = most,
        MajorStep = 2,
        MinorStep = 2,
        MajorGridlineStyle = LineStyle.Solid,
        LabelFormatter = power => power < 0 ? $"1/{Math.Pow(2, -power):0}" : $"{Math.Pow(2, power):0}",
    };
}
