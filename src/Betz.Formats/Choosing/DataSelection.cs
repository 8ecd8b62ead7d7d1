using System.Globalization;
using Betz.Settings;

namespace Betz.Formats;

/// <summary>Which parts of a file make a recording. What is left null is taken from the file, where that is evident.</summary>
public sealed record DataSelection
{
    /// <summary>The variable or CSV columns that hold the inputs: a list with commas, <c>*</c> allowed.</summary>
    public string? Inputs { get; init; }

    /// <summary>The targets, named like <see cref="Inputs"/>; or a second file, as <c>FILE</c> or <c>FILE:NAME</c>.</summary>
    public string? Targets { get; init; }

    /// <summary>The input channels to keep, counted from 1, such as <c>1-96</c>.</summary>
    public string? Channels { get; init; }

    /// <summary>The target columns to keep, counted from 1, such as <c>2,3</c>.</summary>
    public string? TargetColumns { get; init; }

    /// <summary>The bin width. A file that has its own is rebinned to this whole multiple of it.</summary>
    public TimeSpan? Bin { get; init; }

    /// <summary>How far the targets follow the inputs.</summary>
    public TimeSpan? Lag { get; init; }

    /// <summary>The shares for training, validation and test, in time order; by default <c>70/15/15</c>.</summary>
    public string? Split { get; init; }

    /// <summary>A published recipe: <c>indy</c>, <c>mc-maze</c> or <c>neurobench</c>; <c>none</c> drops a model's.</summary>
    public string? Protocol { get; init; }

    /// <summary>The span that each bin sums over, ending where the bin ends; by default the bin itself.</summary>
    public TimeSpan? Window { get; init; }

    /// <summary>The brain areas whose channels are kept, such as <c>M1</c>: a list with commas.</summary>
    public string? Area { get; init; }

    /// <summary>
    /// One input for each of the <c>channels</c>, the <c>sorted</c> units, or <c>all</c> units, the unsorted too.
    /// </summary>
    public string? Units { get; init; }

    /// <summary>The unit of spike times: <c>s</c>, <c>ms</c>, <c>us</c>, or a sampling rate such as <c>30000Hz</c>.</summary>
    public string? SpikeUnit { get; init; }

    /// <summary><c>velocity</c> differentiates the targets; <c>none</c> takes them as they are.</summary>
    public string? Derive { get; init; }

    /// <summary>The cut-off of a zero-phase Butterworth filter on the targets; 0 for none.</summary>
    public double? SmoothHertz { get; init; }

    /// <summary>The cursor's position, named like <see cref="Inputs"/>, to adapt from. Models do not remember it.</summary>
    public string? Cursor { get; init; }

    /// <summary>The same for its goal, where that is known.</summary>
    public string? Goal { get; init; }

    /// <summary>Whether the targets are class labels: numbers or text, for each sample or each trial.</summary>
    public bool Classes { get; init; }

    /// <summary>The variable or column that says which trial each sample is in; <c>none</c> ignores a file's trials.</summary>
    public string? Trials { get; init; }

    /// <summary>The variable or column that is 0 where a sample is neither learned from nor scored; or <c>none</c>.</summary>
    public string? Mask { get; init; }

    /// <summary>The classes in order, a line each.</summary>
    internal string? ClassNames { get; init; }

    internal static string UsualCursor => "cursor*";

    /// <summary>The goal that the starting model of a session's log names, so that a replay has what the session had.</summary>
    internal string? LoggedGoal { get; init; }

    internal bool Differentiates => Derive == "velocity";

    /// <summary>Whether <see cref="Protocol"/> comes from a model, and was not asked for with this file.</summary>
    internal bool IsProtocolRecalled { get; init; }

    /// <summary>Whether <see cref="Bin"/> only stands for one row of a table that gave no width.</summary>
    internal bool IsBinAssumed { get; init; }

    /// <summary>The inputs' names, where a file lists only the units that fired.</summary>
    internal string? UnitNames { get; init; }

    /// <summary>The inputs' ids, where the file gives its units any.</summary>
    internal string? UnitIds { get; init; }

    /// <summary>How many channels <see cref="Channels"/> chose from, which tells whether it applies to another file.</summary>
    internal int? InputWidth { get; init; }

    /// <summary>
    /// Which of those channels are the inputs, where an area or units changed that; <c>none</c> if no list can say.
    /// It is for live bins, and plays no part in reading a file.
    /// </summary>
    internal string? RigChannels { get; init; }

    /// <summary>How many columns <see cref="TargetColumns"/> chose from.</summary>
    internal int? TargetWidth { get; init; }

    internal static double ParseHertz(string text, string what) =>
        text.Equals("none", StringComparison.OrdinalIgnoreCase) ? 0
        : text.EndsWith("Hz", StringComparison.OrdinalIgnoreCase)
            && double.TryParse(text[..^2], NumberStyles.Float, CultureInfo.InvariantCulture, out var hertz)
            && hertz is >= 0 and < 1e9
            ? hertz
            : throw new InvalidInputException($"{what} is '{text}'. Give a frequency with its unit, such as 10Hz, or none.");

    internal static DataSelection FromSettings(IReadOnlyDictionary<string, string> settings)
    {
        return new DataSelection
        {
            Inputs = settings.GetValueOrDefault("inputs"),
            Targets = settings.GetValueOrDefault("targets"),
            Channels = settings.GetValueOrDefault("channels"),
            TargetColumns = settings.GetValueOrDefault("target-columns"),
            Bin = Time("bin"),
            IsBinAssumed = settings.ContainsKey("bin-assumed"),
            Lag = Time("lag"),
            Split = settings.GetValueOrDefault("split"),
            Protocol = settings.GetValueOrDefault("protocol"),
            Window = Time("window"),
            Area = settings.GetValueOrDefault("area"),
            Units = settings.GetValueOrDefault("units"),
            SpikeUnit = settings.GetValueOrDefault("spike-unit"),
            Derive = settings.GetValueOrDefault("derive"),
            SmoothHertz = settings.TryGetValue("smooth", out var smooth) ? ParseHertz(smooth, "The model's smooth") : null,
            Classes = settings.GetValueOrDefault("classes")?.ToLowerInvariant() switch
            {
                null or "false" => false,
                "true" => true,
                var other => throw new InvalidInputException($"`Classes` is '{other}'. Give true or false."),
            },
            ClassNames = settings.GetValueOrDefault("class-names"),
            Trials = settings.GetValueOrDefault("trials"),
            Mask = settings.GetValueOrDefault("mask"),
            LoggedGoal = settings.GetValueOrDefault("logged-goal"),
            UnitNames = settings.GetValueOrDefault("unit-names"),
            UnitIds = settings.GetValueOrDefault("unit-ids"),
            InputWidth = Count("input-width"),
            RigChannels = settings.GetValueOrDefault("rig-channels"),
            TargetWidth = Count("target-width"),
        };

        TimeSpan? Time(string key) => settings.TryGetValue(key, out var text) ? Duration.Parse(text, $"The model's {key}") : null;

        int? Count(string key) =>
            int.TryParse(settings.GetValueOrDefault(key), CultureInfo.InvariantCulture, out var count) ? count : null;
    }

    /// <summary>The form in which models store a selection. These keys never change.</summary>
    internal IReadOnlyDictionary<string, string> ToSettings()
    {
        (string Key, string? Value)[] settings =
        [
            ("inputs", Inputs),
            ("targets", Targets),
            ("channels", Channels),
            ("target-columns", TargetColumns),
            ("bin", Bin is { } bin ? Duration.Format(bin) : null),
            ("bin-assumed", IsBinAssumed ? "true" : null),
            ("lag", Lag is { } lag ? Duration.Format(lag) : null),
            ("split", Split),
            ("protocol", Protocol),
            ("window", Window is { } window ? Duration.Format(window) : null),
            ("area", Area),
            ("units", Units),
            ("spike-unit", SpikeUnit),
            ("derive", Derive),
            ("smooth", SmoothHertz is { } hertz ? string.Create(CultureInfo.InvariantCulture, $"{hertz}Hz") : null),
            ("classes", Classes ? "true" : null),
            ("class-names", ClassNames),
            ("trials", Trials),
            ("mask", Mask),
            ("unit-names", UnitNames),
            ("unit-ids", UnitIds),
            ("input-width", InputWidth?.ToString(CultureInfo.InvariantCulture)),
            ("rig-channels", RigChannels),
            ("target-width", TargetWidth?.ToString(CultureInfo.InvariantCulture)),
        ];
        return settings.Where(setting => setting.Value is not null)
            .ToDictionary(setting => setting.Key, setting => setting.Value!);
    }
}
