using System.Numerics;
using Betz.Numerics;

namespace Betz.Simulation.Month;

/// <summary>How a rig turns a decoded push into velocity: v ← α v + (1 − α) · gain · push.</summary>
internal readonly record struct Feel(float Smoothing, float Gain)
{
    public Vector2 Next(Vector2 velocity, Vector2 push) => (Smoothing * velocity) + ((1 - Smoothing) * Gain * push);
}

/// <summary>
/// Somebody who selects targets by dwelling on them. They see the cursor late, and add their own pushes since to guess where it
/// is now.
/// </summary>
internal sealed class Person
{
    /// <summary>A miss counts as this long.</summary>
    public const double LimitSeconds = 10;

    private const float Radius = 0.075f, Step = (float)MonthScene.BinSeconds;
    private const double DwellSeconds = 0.5, ShortestRest = 2, LongestRest = 20;

    // The effort at each distance from the goal, as Wilson et al. (2025) fitted it to a participant.
    private static readonly float[] Distances = [0, 0.027f, 0.103f, 0.172f, 0.262f, 0.377f, 0.512f, 0.66f, 0.824f];
    private static readonly float[] Efforts = [0, 0.5f, 0.6f, 0.83f, 0.835f, 0.87f, 0.91f, 0.94f, 1];

    private readonly Feel feel;
    private readonly double idle;
    private readonly Rng rng;
    private readonly Queue<(Vector2 Cursor, Vector2 Velocity, Vector2 Push)> unseen = new();
    private readonly int delayBins;
    private Vector2 velocity, wanted;
    private double age, dwelt, restLeft;

    public Person(MonthScene scene, Feel feel, bool rests, Rng rng)
    {
        this.feel = feel;
        this.rng = rng;
        idle = rests ? scene.Idle : 0;
        delayBins = (int)Math.Round(scene.Delay.TotalSeconds / MonthScene.BinSeconds);
        ShowGoal();
    }

    public Vector2 Cursor { get; private set; }

    /// <summary>The cursor itself during a rest.</summary>
    public Vector2 Goal { get; private set; }

    /// <summary>The time that each target has taken so far.</summary>
    public List<double> Seconds { get; } = [];

    public static Vector2 PushToward(Vector2 offset)
    {
        var distance = Math.Min(offset.Length(), Distances[^1]);
        var above = Math.Max(1, Array.FindIndex(Distances, knot => knot >= distance));
        var between = (distance - Distances[above - 1]) / (Distances[above] - Distances[above - 1]);
        return distance > 0 ? float.Lerp(Efforts[above - 1], Efforts[above], between) * Vector2.Normalize(offset) : default;
    }

    /// <summary>The first half of a bin: what they want.</summary>
    public Vector2 Push()
    {
        var (guess, pace, _) = unseen.Count > 0 ? unseen.Peek() : (Cursor, velocity, default);
        foreach (var since in unseen)
        {
            pace = feel.Next(pace, since.Push);
            guess += Step * pace;
        }

        return wanted = restLeft > 0 ? default : PushToward(Goal - guess);
    }

    /// <summary>The second half: what was decoded moves the cursor.</summary>
    public void Move(Vector2 decoded)
    {
        unseen.Enqueue((Cursor, velocity, wanted));
        if (unseen.Count > delayBins)
        {
            unseen.Dequeue();
        }

        velocity = feel.Next(velocity, decoded);
        Cursor = Vector2.Clamp(Cursor + (Step * velocity), new Vector2(-MonthScene.Wall), new Vector2(MonthScene.Wall));
        if (restLeft > 0)
        {
            restLeft -= MonthScene.BinSeconds;
            ShowGoal();
            return;
        }

        age += MonthScene.BinSeconds;
        dwelt = Vector2.Distance(Cursor, Goal) < Radius ? dwelt + MonthScene.BinSeconds : 0;
        if (dwelt > DwellSeconds + 1e-9 || age > LimitSeconds - 1e-9)
        {
            Seconds.Add(age);
            restLeft = rng.NextDouble() < idle ? double.Lerp(ShortestRest, LongestRest, rng.NextDouble()) : 0;
            ShowGoal();
        }
    }

    private void ShowGoal()
    {
        Goal = restLeft > 0 ? Cursor : new Vector2((float)rng.NextDouble() - 0.5f, (float)rng.NextDouble() - 0.5f);
        age = 0;
        dwelt = 0;
    }
}
