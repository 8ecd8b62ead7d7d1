using Betz.Studies.Charts;

namespace Betz.Studies.Experiments.Force;

internal static class FreeRunCharts
{
    private const string True = "Signal", Generated = "Generated";

    /// <summary>A panel for each output, the signal over what was produced.</summary>
    public static Chart[] OverTime(FreeRun run, string[] names) => [.. Enumerable.Range(0, run.Outputs).Select(output =>
    {
        var last = output == run.Outputs - 1;
        Line[] lines =
            [new(Generated, Pen.At(1) with { Thickness = 2.4 }, Trace(run.Produced)), new(True, Pen.Truth, Trace(run.Truth))];
        return new LineChart(last ? "Time (s)" : "", names[output], lines)
        {
            Height = (run.Outputs > 2 ? 110 : 150) + (last ? 20 : 0),
        };

        LinePoint[] Trace(List<float[]> path) =>
            [.. path.Select((point, at) => new LinePoint(at * FreeRun.SampleSeconds, point[output]))];
    })];

    /// <summary>The true and the generated attractor side by side, the last coordinate against the first.</summary>
    public static Chart[] Portraits(FreeRun run) =>
        [Portrait(True, Pen.Truth, run.Truth), Portrait(Generated, Pen.At(1), run.Produced)];

    private static LineChart Portrait(string name, Pen pen, List<float[]> path) =>
        new("x", "z", [new Line(name, pen with { Thickness = 0.6 }, [.. path.Select(at => new LinePoint(at[0], at[^1]))])])
        {
            Width = Chart.HalfWidth,
            Height = 340,
            XRange = (-1.2, 1.2),
        };
}
