namespace Betz.Settings;

/// <summary>
/// Marks a property of an options record as a setting. It may be a bool, an int, a double, an enum, a
/// <see cref="TimeSpan"/>, or an <see cref="IReadOnlyList{T}"/> of ints or time spans.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SettingAttribute(string description) : Attribute
{
    public string Description { get; } = description;

    /// <summary>The least value of a number or of each entry of a list; for a duration, in seconds.</summary>
    public double Min { get; set; }

    /// <summary>The greatest value, in the same terms.</summary>
    public double Max { get; set; } = 1e9;

    /// <summary>For a setting that is newer than checkpoint format 1: the value in a checkpoint that lacks it.</summary>
    public string? Formerly { get; set; }
}
