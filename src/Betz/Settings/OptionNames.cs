using System.Text.Json;
using System.Text.RegularExpressions;

namespace Betz.Settings;

/// <summary>
/// A library's message names an option in backticks, as <c>`TargetColumns`</c> or <c>`Bin: 50ms`</c>, since its
/// reader may have no command line. Whatever shows the message on the tool's behalf spells them as flags.
/// </summary>
internal static partial class OptionNames
{
    /// <summary>The tool's options that messages may name. Anything else in backticks is the user's own text.</summary>
    public static IReadOnlySet<string> Known { get; } = new HashSet<string>
    {
        "Adapt", "Area", "Bin", "Cache", "Calibration", "Channels", "Classes", "Click", "Cursor",
        "Decoder", "Decoders", "Derive", "Drop", "Encode", "Epochs", "Folds", "Format", "From",
        "Goal", "Group", "Guard", "InputDtype", "InputField", "Inputs", "Jobs", "LabelDelay", "Lag", "Long",
        "LoopReaches", "Mask", "Memory", "MissingRewards", "OfflineReaches", "Part", "Patience", "Probes", "Protocol", "Raw",
        "ReachesAfter", "ReachesBefore", "RewardDtype", "Runs", "Seeds", "Set", "Skip", "Slurm", "Smooth",
        "SpikeUnit", "Split", "TargetColumns", "TargetDtype", "Targets", "Time", "Token", "TrainDays", "Trials",
        "Units", "Url", "Window", "Workspace", "WrongRewards",
    };

    public static string AsFlags(string message) => Mention().Replace(message, AsFlag);

    private static string AsFlag(Match mention)
    {
        var name = mention.Groups["name"].Value;
        return Known.Contains(name)
            ? $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(name)}{mention.Groups["value"].Value}"
            : mention.Value;
    }

    [GeneratedRegex("`(?<name>[A-Z][A-Za-z]*)(:(?<value> [^`]*))?`")]
    private static partial Regex Mention();
}
