using Betz.Evaluation;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Betz.Studies.Charts;

/// <summary>A cell for each true and decoded class, darker for a larger share of its row, with the count written in it.</summary>
internal sealed record ConfusionChart : Chart
{
    private const int LongestName = 14, MostClassesWithCounts = 16;

    private readonly ClassScore score;

    public ConfusionChart(ClassScore score)
        : base("Decoded class", "True class")
    {
        this.score = score;
        Width = Math.Clamp(200 + (70 * score.Names.Count), HalfWidth, FullWidth);
        Height = Math.Clamp(70 + (44 * score.Names.Count), 200, 760);
    }

    public override IEnumerable<object[]> Data =>
    [
        ["true", "decoded", "count"],
        .. score.Confusion.SelectMany((row, label) =>
            row.Select(object[] (count, decoded) => [score.Names[label], score.Names[decoded], (int)count])),
    ];

    protected override void Draw(PlotModel plot)
    {
        var longest = score.Names.Max(name => Label(name, LongestName).Length);
        plot.PlotMargins = new OxyThickness(Math.Max(LeftMargin, 52 + (7.5 * longest)), 10, 18, plot.PlotMargins.Bottom);
        plot.Axes.Add(XAxis(ClassAxis(Math.Clamp((Width - 200) / score.Names.Count / 7, 3, LongestName), runsDown: false)));
        plot.Axes.Add(YAxis(ClassAxis(LongestName, runsDown: true)));
        foreach (var (label, row) in score.Confusion.Index())
        {
            foreach (var (decoded, count) in row.Index().Where(cell => cell.Item > 0 || row.Count <= MostClassesWithCounts))
            {
                var share = count / Math.Max(1.0, row.Sum());
                plot.Annotations.Add(new RectangleAnnotation
                {
                    MinimumX = decoded - 0.48,
                    MaximumX = decoded + 0.48,
                    MinimumY = label - 0.47,
                    MaximumY = label + 0.47,
                    Fill = OxyColor.Interpolate(OxyColor.Parse("#f3f5f8"), Pen.At(0).Solid, share),
                    Text = row.Count <= MostClassesWithCounts ? $"{count}" : null,
                    TextColor = share > 0.55 ? OxyColors.White : plot.TextColor,
                });
            }
        }
    }

    private LinearAxis ClassAxis(int longestName, bool runsDown) => new()
    {
        Minimum = -0.5,
        Maximum = score.Names.Count - 0.5,
        MajorStep = 1 + (score.Names.Count / 40),
        MinorStep = 1,
        StartPosition = runsDown ? 1 : 0,
        EndPosition = runsDown ? 0 : 1,
        LabelFormatter = at => Label(score.Names.ElementAtOrDefault((int)Math.Round(at)) ?? "", longestName),
    };
}
