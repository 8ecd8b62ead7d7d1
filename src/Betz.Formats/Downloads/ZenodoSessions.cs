using System.Text.RegularExpressions;

namespace Betz.Formats.Downloads;

/// <summary>The reaching sessions of O'Doherty et al. (2017).</summary>
internal static partial class ZenodoSessions
{
    public const string Address = "https://zenodo.org/record/583331/files/";

    /// <summary>NeuroBench's six, with the MD5 that it publishes for each.</summary>
    public static IReadOnlyDictionary<string, string> Checksums { get; } = new Dictionary<string, string>
    {
        ["indy_20160622_01"] = "c33d5fff31320d709d23fe445561fb6e",
        ["indy_20160630_01"] = "197413a5339630ea926cbd22b8b43338",
        ["indy_20170131_02"] = "2790b1c869564afaa7772dbf9e42d784",
        ["loco_20170210_03"] = "4cae63b58c4cb9c8abd44929216c703b",
        ["loco_20170215_02"] = "739b70762d838f3a1f358733c426bb02",
        ["loco_20170301_05"] = "47342da09f9c950050c9213c3df38ea3",
    };

    /// <summary>The sessions that a name stands for. Nothing else passes, so a name is safe in a path and an address.</summary>
    public static IEnumerable<string> Named(string name) =>
        name == "neurobench" ? Checksums.Keys
        : Session().Match(name) is { Success: true } match ? [match.Groups[1].Value]
        : throw new InvalidInputException(
            $"'{name}' is not a session. Give a name like indy_20160622_01, or neurobench for its six.");

    [GeneratedRegex(@"^((?:indy|loco)_[0-9]{8}_[0-9]{2})(?:\.mat)?\z")]
    private static partial Regex Session();
}
