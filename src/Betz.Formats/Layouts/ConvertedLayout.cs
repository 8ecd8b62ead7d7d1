using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Layouts;

/// <summary>What a file says about its own bins, as those that Betz has converted do.</summary>
internal static class ConvertedLayout
{
    public const string Valid = "valid";
    public const string Restart = "bin_restart";
    public const string Part = "bin_part";
    public const string Trial = "bin_trial";
    public const string Width = "bin_seconds";
    public const string Lag = "lag_seconds";
    public const string InputNames = "input_names";
    public const string InputIds = "input_ids";
    public const string TargetNames = "target_names";

    /// <summary>The lag by which the targets were shifted before they were saved.</summary>
    public static TimeSpan? AppliedLag(DataFile file) =>
        FirstValue(file, Lag) is { } seconds && Math.Abs(seconds) < 1e6 ? Duration.FromSeconds(seconds) : null;

    public static double? FirstValue(DataFile file, string name) =>
        file.Find(name) is NumericVariable { Count: > 0 } variable ? variable.Values.Value[0, 0] : null;

    /// <summary>One mark for each sample; null if the file has no such vector of that length.</summary>
    public static double[]? Marks(DataFile file, string name, int length) =>
        file.Find(name) is NumericVariable { LongAxes.Length: < 2 } marks && marks.Count == length
            ? [.. marks.Values.Value.FirstColumn().Take(length)]
            : null;

    /// <summary>The saved targets, for a command that does not otherwise read them.</summary>
    public static Series? Targets(DataFile file, int length)
    {
        var saved = file.Find("targets") ?? file.Find("targets_1");
        var fits = saved is NumericVariable { LongAxes.Length: < 3 } && saved.Shape.FirstOrDefault() == length;
        return fits ? Series.Of([saved!], (_, _) => true, []) : null;
    }

    /// <summary>The names of the columns; those of <paramref name="array"/> as they were saved beside it.</summary>
    public static string[] NamesOf(Series series, DataFile file, string array, string list)
    {
        var saved = (file.Find(list) as TextVariable)?.Text.Value.Split('\n');
        if (file.Find(array) is not { Shape: [_, var width] } || width != saved?.Length)
        {
            return series.Names;
        }

        var original = saved.Index().ToDictionary(name => Series.ColumnName(array, name.Index, width), name => name.Item);
        return [.. series.Names.Select(name => original.GetValueOrDefault(name, name))];
    }
}
