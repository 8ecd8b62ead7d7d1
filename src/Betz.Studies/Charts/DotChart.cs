using Betz.Studies.Statistics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Betz.Studies.Charts;

internal sealed record DotRow(string Name, Pen Pen, Sample Sample);

/// <summary>A named row for each sample: its mean as a dot, its standard error as a bar, and its values as rings.</summary>
internal sealed record DotChart : Chart
{
    private const int LongestName = 24;

    private readonly IReadOnlyList<DotRow> rows;

    public DotChart(string title, IReadOnlyList<DotRow> rows)
        : base(title, "") => (this.rows, Height) = (rows, 60 + (36 * rows.Count));

    public override IEnumerable<object[]> Data =>
    [
        ["series", Header(XTitle, "mean"), "error", "repeat", "value"],
        .. rows.SelectMany(row => row.Sample.Values.Select(
            object[] (value, repeat) => [row.Name, row.Sample.Mean, row.Sample.Sem, repeat + 1, value])),
    ];

    protected override void Draw(PlotModel plot)
    {
        var names = rows.Select(row => Label(row.Name, LongestName)).ToList();
        plot.PlotMargins =
            new OxyThickness(Math.Max(LeftMargin, 16 + (7.5 * names.Max(name => name.Length))), 10, 18, plot.PlotMargins.Bottom);
        plot.Axes.Add(XAxis(Gridded(padding: 0.1)));
        plot.Axes.Add(YAxis(new LinearAxis
        {
            Minimum = -0.5,
            Maximum = rows.Count - 0.5,
            MajorStep = 1,
            MinorStep = 1,
            StartPosition = 1,
            EndPosition = 0,
            LabelFormatter = row => names.ElementAtOrDefault((int)Math.Round(row)) ?? "",
        }));
        foreach (var (row, (_, pen, sample)) in rows.Index().Where(row => double.IsFinite(row.Item.Sample.Mean)))
        {
            if (sample.Sem > 0)
            {
                var values = Circles(2.5, OxyColors.White, pen);
                values.Points.AddRange(sample.Values.Select(value => new ScatterPoint(value, row + 0.27)));
                plot.Series.Add(values);
                var (low, high) = (sample.Mean - sample.Sem, sample.Mean + sample.Sem);
                plot.Series.Add(new LineSeries { Color = pen.Solid, Points = { new(low, row), new(high, row) } });
            }

            var mean = Circles(4.5, pen.Solid, pen);
            mean.Points.Add(new ScatterPoint(sample.Mean, row));
            plot.Series.Add(mean);
        }
    }

    private static ScatterSeries Circles(double radius, OxyColor fill, Pen outline) =>
        new() { MarkerType = MarkerType.Circle, MarkerSize = radius, MarkerFill = fill, MarkerStroke = outline.Solid };
}
