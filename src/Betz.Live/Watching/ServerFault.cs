using Betz.Settings;

namespace Betz.Live.Watching;

/// <summary>The faults that only a server can see. The names are those of the status and the metrics.</summary>
internal enum ServerFault
{
    RedisDown,
    RedisRefuses,
    RedisTrimmed,
    BinsRefused,
    FeedStopped,
    NoLabels,
    CheckpointFailed,
    LogFailed,
}

internal static class ServerFaults
{
    public static Condition With(this ServerFault fault, string symptom, string remedy) =>
        new(Names<ServerFault>.Of(fault), symptom, remedy);
}
