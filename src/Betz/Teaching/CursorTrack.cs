using System.Numerics;

namespace Betz.Teaching;

/// <summary>Follows the cursor and its goal from bin to bin, and tells which bins say anything of an intent.</summary>
internal sealed class CursorTrack(Screen screen, double binSeconds)
{
    /// <summary>Nobody answers a new goal sooner than this, or pursues one for longer without arriving.</summary>
    private const double ReactionSeconds = 0.2, PatienceSeconds = 15;

    /// <summary>A step that is this long, and faster than any steering, was the task's doing.</summary>
    private const double ShortestJump = 0.1, TopScreensPerSecond = 5;

    private readonly double longestStep = Math.Max(ShortestJump, TopScreensPerSecond * binSeconds);
    private double secondsOnGoal;

    public Vector3? Cursor { get; private set; }

    public Vector3? Goal { get; private set; }

    /// <summary>Whether the cursor did not come here from where it was in the bin before.</summary>
    public bool HasJumped { get; private set; }

    /// <summary>For how long the cursor has been at a wall or beyond.</summary>
    public double SecondsStuck { get; private set; }

    /// <summary>Whether the goal is known, and the person can be taken to be after it.</summary>
    public bool PursuesGoal => secondsOnGoal is >= ReactionSeconds and < PatienceSeconds && screen.Shows(Cursor!.Value);

    public void Follow(Vector3? cursor, Vector3? goal, bool restarts)
    {
        HasJumped = restarts || !IsWithin(cursor, Cursor, longestStep);
        secondsOnGoal += binSeconds;
        if (!IsWithin(goal, Goal, ShortestJump))
        {
            // A goal that comes with its cursor, after a gap, has been on the screen for some unknown time.
            secondsOnGoal = Cursor is null ? ReactionSeconds : 0;
        }
        else if (IsWithin(cursor, goal, Screen.FullPushDistance))
        {
            secondsOnGoal = Math.Min(secondsOnGoal, ReactionSeconds);
        }

        if (cursor is { } place)
        {
            SecondsStuck = screen.IsClearOfWalls(place) ? 0 : SecondsStuck + binSeconds;
        }

        Cursor = cursor;
        Goal = goal;
    }

    private static bool IsWithin(Vector3? one, Vector3? other, double distance) => (one - other)?.Length() <= distance;
}
