using Betz.Live.Loop;
using Betz.Live.Watching;

namespace Betz.Live.Wire;

/// <summary>All that is amiss with a loop at one moment. Causes come before what follows from them.</summary>
internal sealed class LiveHealth
{
    private const string DiskRemedy = "Check the disk's free space and the folder's permissions.";

    public LiveHealth(LiveLoop loop)
    {
        var (board, session) = (loop.Board, loop.Session);
        var interruptions = Present(board.Transport.Outage, session.Feed.Refused, session.Feed.Stopped);
        Alarms =
        [
            .. interruptions,
            .. session.Alarms.Active,
            .. Present(session.Labels.Alarm, board.Transport.Loss),
            .. Failure(ServerFault.CheckpointFailed, loop.Checkpoints.Failure),
            .. Failure(ServerFault.LogFailed, loop.Log?.Failure),
        ];
        Remarks = session.Alarms.Remarks;

        // Bins may go on arriving by another transport during an outage, so only the feed itself tells of a pause.
        var feedPause = session.Feed.Refused?.Symptom ?? session.Feed.Stopped?.Symptom;
        var pause = feedPause ?? (session.Feed.HasBegun ? session.Alarms.Pause ?? session.Labels.Pause : "No bin has come yet.");
        var shouldLearn = loop.Runner.IsLearning;
        Paused = shouldLearn ? pause : null;
        IsLearning = shouldLearn && pause is null;
    }

    public IReadOnlyList<Condition> Alarms { get; }

    public IReadOnlyList<Condition> Remarks { get; }

    /// <summary>Why nothing adapts though it is meant to; null if it does, or is frozen, or never was to.</summary>
    public string? Paused { get; }

    public bool IsLearning { get; }

    private static Condition[] Present(params Condition?[] conditions) => [.. conditions.OfType<Condition>()];

    private static Condition[] Failure(ServerFault fault, string? cause) => cause is null ? [] : [fault.With(cause, DiskRemedy)];
}
