namespace Betz.Formats.Layouts;

/// <summary>What a file says about its own bins, as those that Betz has converted do.</summary>
internal static class ConvertedLayout
{
    public const string Valid = "valid";
    public const string Restart = "bin_restart";
    public const string Part = "bin_part";
    public const string Width = "bin_seconds";
    public const string Lag = "lag_seconds";
    public const string InputNames = "input_names";
    public const string TargetNames = "target_names";
}
