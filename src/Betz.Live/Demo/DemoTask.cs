using System.Text.Json.Nodes;
using Betz.Live.Wire;
using Betz.Simulation.Loop;

namespace Betz.Live.Demo;

/// <summary>The cursor task with farther, smaller targets and a slower cursor, so that the eye can follow a reach.</summary>
internal static class DemoTask
{
    private const int Targets = 8;

    public static ReachTask Task { get; } = new CursorTask { Distance = 220, Radius = 22, TopSpeed = 2.5 };

    public static double[] Workspace => [-CursorTask.Corner.X, -CursorTask.Corner.Y, CursorTask.Corner.X, CursorTask.Corner.Y];

    /// <summary>Visits all the targets in turn, each far from the one before.</summary>
    public static double AngleOf(long reach) => Math.Tau * (3 * reach % Targets) / Targets;

    public static JsonObject Describe() => new()
    {
        ["distance"] = Task.Distance,
        ["radius"] = Task.Radius,
        ["limit_seconds"] = Task.Limit.TotalSeconds,
        ["probe_span_seconds"] = ProbeHistory.SpanSeconds,
        ["targets"] = LiveStatus.List(
            Enumerable.Range(0, Targets).Select(reach => Math.SinCos(AngleOf(reach))),
            way => new JsonArray(Task.Distance * way.Cos, Task.Distance * way.Sin)),
    };
}
