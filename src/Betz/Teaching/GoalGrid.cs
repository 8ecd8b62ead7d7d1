using System.Numerics;
using System.Runtime.CompilerServices;
using Betz.Numerics;

namespace Betz.Teaching;

/// <summary>
/// The goals that a person may have: points spread evenly over the screen, and last, none at all, which is rest. Beliefs and
/// evidence are padded rows with one value for each.
/// </summary>
internal sealed class GoalGrid
{
    /// <summary>The chance that a change of mind leads to rest.</summary>
    private const float RestShare = 0.1f;

    /// <summary>
    /// How strongly a push is expected, against the first day's. Below 1, so that a weakened signal is not rest.
    /// </summary>
    private const float ExpectedStrength = 0.7f;

    /// <summary>A click's goal lies within about this distance of the cursor.</summary>
    private const float ClickReach = 0.05f;

    private static readonly int[] PointsPerSide = [48, 20, 9];

    /// <summary>Rows x, y and z; 1 for a point and 0 for rest or padding; and the prior.</summary>
    private readonly Matrix table;

    public GoalGrid(Screen screen)
    {
        List<Vector3> points = [Vector3.Zero];
        for (var axis = 0; axis < screen.Dimensions; axis++)
        {
            points = [.. Spread(points, axis, screen.HalfSides[axis], PointsPerSide[screen.Dimensions - 1])];
        }

        table = new Matrix(5, points.Count + 1);
        foreach (var (index, point) in points.Index())
        {
            (table[0, index], table[1, index], table[2, index]) = (point.X, point.Y, point.Z);
            table[3, index] = 1;
            table[4, index] = (1 - RestShare) / points.Count;
        }

        table[4, points.Count] = RestShare;
    }

    public int Goals => table.Columns;

    public ReadOnlySpan<float> Prior => table.PaddedRow(4);

    /// <summary>Writes the likelihood of a push p under each goal's intent u: exp κ (p·u − ρ |u|² / 2).</summary>
    public void Weigh(Vector3 cursor, Vector3 push, float sureness, Span<float> evidence)
    {
        var likelihoods = evidence.Vectors();
        for (var i = 0; i < likelihoods.Length; i++)
        {
            var (x, y, z) = Intents(i, cursor);
            var along = (x * push.X) + (y * push.Y) + (z * push.Z);
            var square = (x * x) + (y * y) + (z * z);
            likelihoods[i] = Vector.Exp(sureness * (along - (ExpectedStrength / 2 * square)));
        }
    }

    /// <summary>Multiplies in the likelihood of a click at the cursor.</summary>
    public void WeighClick(Vector3 cursor, Span<float> evidence)
    {
        for (var goal = 0; goal < Goals; goal++)
        {
            var miss = Vector3.DistanceSquared(Point(goal), cursor) / (ClickReach * ClickReach);
            evidence[goal] *= (table[3, goal] * MathF.Exp(-Math.Min(miss / 2, 30))) + 0.01f;
        }
    }

    /// <summary>The mean intent under a belief, which need not add up to 1.</summary>
    public Vector3 MeanIntent(Vector3 cursor, ReadOnlySpan<float> belief)
    {
        var weights = belief.Vectors();
        Vector<float> sumX = default, sumY = default, sumZ = default, total = default;
        for (var i = 0; i < weights.Length; i++)
        {
            var (x, y, z) = Intents(i, cursor);
            sumX += weights[i] * x;
            sumY += weights[i] * y;
            sumZ += weights[i] * z;
            total += weights[i];
        }

        return new Vector3(Vector.Sum(sumX), Vector.Sum(sumY), Vector.Sum(sumZ)) / Vector.Sum(total);
    }

    /// <summary>The mean place of the goal under a belief that adds up to 1; null if rest is likelier than not.</summary>
    public Vector3? MeanGoal(ReadOnlySpan<float> belief)
    {
        var sum = Vector3.Zero;
        for (var goal = 0; goal < Goals - 1; goal++)
        {
            sum += belief[goal] * Point(goal);
        }

        var rest = belief[Goals - 1];
        return rest < 0.5f ? sum / (1 - rest) : null;
    }

    private static IEnumerable<Vector3> Spread(List<Vector3> points, int axis, float halfSide, int alongLongest)
    {
        var count = Math.Max(1, (int)MathF.Round(2 * halfSide * alongLongest));
        return from point in points
               from step in Enumerable.Range(0, count)
               select point.WithElement(axis, halfSide * ((((2 * step) + 1f) / count) - 1));
    }

    private Vector3 Point(int goal) => new(table[0, goal], table[1, goal], table[2, goal]);

    /// <summary><see cref="Screen.IntentToward"/> for one vector of goals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<float> X, Vector<float> Y, Vector<float> Z) Intents(int i, Vector3 cursor)
    {
        var x = Row(0, i) - new Vector<float>(cursor.X);
        var y = Row(1, i) - new Vector<float>(cursor.Y);
        var z = Row(2, i) - new Vector<float>(cursor.Z);
        var distance = Vector.SquareRoot((x * x) + (y * y) + (z * z));
        var scale = Row(3, i) / Vector.MaxNative(distance, new Vector<float>(Screen.FullPushDistance));
        return (scale * x, scale * y, scale * z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe Vector<float> Row(int row, int i) => Vector.LoadAligned(table.RowPointer(row) + (i * Vector<float>.Count));
}
