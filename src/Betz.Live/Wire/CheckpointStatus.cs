using System.Text.Json.Nodes;
using Betz.Live.Keeping;
using Betz.Live.Loop;
using Betz.Settings;

namespace Betz.Live.Wire;

/// <summary>The status's keys about the models that are kept.</summary>
internal static class CheckpointStatus
{
    public static JsonObject WithCheckpoints(this JsonObject status, LiveLoop loop)
    {
        var keeper = loop.Checkpoints;
        var history = keeper.History;
        status["error"] = keeper.Error.Rms;
        status["checkpoints"] = new JsonArray([.. history.Select(kept => Describe(kept, keeper.IsOnDisk(kept)))]);
        status["rollback_to"] = CheckpointHistory.Choose(history).Id;
        return status;
    }

    private static JsonObject Describe(KeptModel kept, bool isOnDisk) => new()
    {
        ["id"] = kept.Id,
        ["time"] = Math.Round((kept.Time - DateTime.UnixEpoch).TotalSeconds, 3),
        ["kind"] = Names<CheckpointKind>.Of(kept.Kind),
        ["error"] = kept.Error,
        ["on_disk"] = isOnDisk,
    };
}
