using System.Security.Cryptography;
using System.Text.Json;
using Betz.Formats;
using Betz.Models;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;

namespace Betz.Studies.Sweeps;

/// <summary>A trial with its recording. Its key changes with anything that could change its result.</summary>
internal sealed record SweepTrial(Trial Trial, RecordingSource Source)
{
    // Builds are deterministic, so these change only with the code that trains and scores.
    private static readonly Guid[] Build =
        [.. new[] { typeof(Model), typeof(DataSelection), typeof(Trial) }.Select(type => type.Module.ModuleVersionId)];

    public string Key { get; } = Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new
    {
        Build,
        Source.Fingerprint,
        Trial.Decoder,
        new Contender("", Catalogue.Find(Trial.Decoder), Trial.Settings).AllSettings,
        Trial.Seed,
        Trial.Epochs,
        Trial.Patience,
    })))[..32];
}
