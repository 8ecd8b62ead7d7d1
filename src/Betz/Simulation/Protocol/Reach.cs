using System.Numerics;
using Betz.Simulation.Loop;

namespace Betz.Simulation.Protocol;

/// <summary>One reach. A time-out counts as the limit. The path is empty unless it was asked for.</summary>
internal sealed record Reach(double Seconds, bool Acquired, Vector2 Target, IReadOnlyList<Vector2> Path)
{
    public static Reach Make(ClosedLoop loop, double angle, ReachLog? log = null, bool keepPath = false)
    {
        loop.StartReach(angle);
        log?.StartReach();
        List<Vector2> path = keepPath ? [loop.Position] : [];
        while (!loop.IsOver)
        {
            loop.Step();
            log?.Add(loop.Spikes, loop.Intended);
            if (keepPath)
            {
                path.Add(loop.Position);
            }
        }

        return new Reach(loop.Seconds, loop.IsAcquired, loop.Target, path);
    }
}
