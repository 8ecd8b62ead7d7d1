using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Containers;
using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Inspection;

/// <summary>What a file holds, and as much of a recording as can be made of it.</summary>
/// <param name="Format">The format's name.</param>
/// <param name="Variables">All that the file holds. Their values can no longer be read.</param>
internal sealed record FileSummary(string Format, IReadOnlyList<Variable> Variables)
{
    public bool IsTable { get; init; }

    /// <summary>The choices made; null until the inputs are found.</summary>
    public DataSelection? Selection { get; init; }

    public int? Channels { get; init; }

    public int? Outputs { get; init; }

    public double? InputTotal { get; init; }

    /// <summary>Null until the bin width is known.</summary>
    public Recording? Recording { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What stands between this file and training, each with its remedy.</summary>
    public IReadOnlyList<string> Needs { get; init; } = [];

    /// <summary>The channels, counted from 1, that never change.</summary>
    public IReadOnlyList<int> DeadChannels { get; init; } = [];

    /// <summary>Null when no way to train on the file was found.</summary>
    public TrainingAdvice? Advice { get; init; }

    /// <summary>Goes as far as it can. A step fails only on a wrong option for that step, or a damaged file.</summary>
    public static FileSummary Of(string path, DataSelection given)
    {
        using var file = FileFormats.Open(path);
        List<string> needs = [];
        var summary = new FileSummary(file.Format, file.Variables) { IsTable = file.IsTable, Needs = needs };
        var inputsGiven = AnyOf(given.Inputs, given.Channels, given.Area, given.Units, given.Protocol);
        var chosen = Attempt(() => Choose(TargetUse.Ignored), inputsGiven);
        if (chosen is null)
        {
            return summary with
            {
                Notes = [.. file.Notes],
                Advice = TrainingAdvice.Guess(file, given, inputsFound: false, targetsFound: false),
            };
        }

        var targetsGiven = AnyOf(given.Targets, given.TargetColumns, given.Derive);
        chosen = Attempt(() => Choose(TargetUse.Required), targetsGiven) ?? chosen;
        var binsGiven = AnyOf(
            given.Bin, given.Lag, given.Window, given.Protocol, given.SpikeUnit, given.Split, given.SmoothHertz);
        var loaded = Attempt(() => RecordingBuilder.Build(chosen, given), binsGiven);
        return summary with
        {
            Selection = loaded?.Resolved ?? chosen.Selection,
            Channels = chosen.Inputs.Columns.Count,
            Outputs = chosen.Targets?.Columns.Count,
            InputTotal = loaded?.InputTotal ?? chosen.Inputs.Total(),
            Recording = loaded?.Recording,
            Notes = loaded?.Notes ?? [.. chosen.Notes, .. file.Notes],
            DeadChannels = loaded is null ? [] : Unchanging(loaded.Recording),
            Advice = needs.Count > 0
                ? TrainingAdvice.Guess(file, given, inputsFound: true, targetsFound: chosen.Targets is not null)
                : TrainingAdvice.IsEnough(loaded!.Recording) ? new TrainingAdvice(given, [])
                : null,
        };

        ChosenData Choose(TargetUse use) => DataChooser.Choose(file, given, remembered: null, use);

        // Damage is told from an open choice by the reader's failure that it carries.
        T? Attempt<T>(Func<T> step, bool optionGiven)
            where T : class
        {
            try
            {
                return step();
            }
            catch (InvalidInputException error) when (!optionGiven && error.InnerException is null)
            {
                needs.Add(error.Message);
                return null;
            }
        }
    }

    private static bool AnyOf(params object?[] options) => Array.Exists(options, option => option is not null);

    private static int[] Unchanging(Recording recording)
    {
        return [.. Enumerable.Range(1, recording.Channels).Where(channel => !Values(channel - 1).Distinct().Skip(1).Any())];

        IEnumerable<float> Values(int channel) =>
            Enumerable.Range(0, recording.Bins).Select(bin => recording.Input(bin)[channel]).Where(float.IsFinite);
    }
}
