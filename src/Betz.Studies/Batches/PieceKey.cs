using System.Security.Cryptography;
using System.Text.Json;
using Betz.Formats;
using Betz.Models;

namespace Betz.Studies.Batches;

internal static class PieceKey
{
    // Builds are deterministic, so these change only with the code that reads, trains and scores.
    private static readonly Guid[] Build =
        [.. new[] { typeof(Model), typeof(DataSelection), typeof(PieceKey) }.Select(type => type.Module.ModuleVersionId)];

    /// <summary>A hash of this build and of all that decides a result, fit for a file's name.</summary>
    public static string Of(params object?[] causes) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new { Build, causes })))[..32];
}
