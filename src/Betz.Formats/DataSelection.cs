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

    /// <summary>How many channels <see cref="Channels"/> chose from, which tells whether it applies to another file.</summary>
    internal int? InputWidth { get; init; }

    /// <summary>How many columns <see cref="TargetColumns"/> chose from.</summary>
    internal int? TargetWidth { get; init; }

    internal static DataSelection FromSettings(IReadOnlyDictionary<string, string> settings)
    {
        return new DataSelection
        {
            Inputs = settings.GetValueOrDefault("inputs"),
            Targets = settings.GetValueOrDefault("targets"),
            Channels = settings.GetValueOrDefault("channels"),
            TargetColumns = settings.GetValueOrDefault("target-columns"),
            Bin = Time("bin"),
            Lag = Time("lag"),
            Split = settings.GetValueOrDefault("split"),
            InputWidth = Count("input-width"),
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
            ("lag", Lag is { } lag ? Duration.Format(lag) : null),
            ("split", Split),
            ("input-width", InputWidth?.ToString(CultureInfo.InvariantCulture)),
            ("target-width", TargetWidth?.ToString(CultureInfo.InvariantCulture)),
        ];
        return settings.Where(setting => setting.Value is not null)
            .ToDictionary(setting => setting.Key, setting => setting.Value!);
    }
}
