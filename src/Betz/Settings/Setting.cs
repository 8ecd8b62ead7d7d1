using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace Betz.Settings;

/// <summary>One property of an options record, read and written as the text that users type.</summary>
internal sealed class Setting(PropertyInfo property, SettingAttribute attribute)
{
    public string Key { get; } = JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);

    public string Description => attribute.Description;

    public string? Formerly => attribute.Formerly;

    /// <summary>The words that an enum setting takes; empty for other types.</summary>
    public IReadOnlyList<string> Choices { get; } =
        property.PropertyType.IsEnum ? [.. Enum.GetNames(property.PropertyType).Select(Word)] : [];

    public object ValueIn(object options) => property.GetValue(options)!;

    public string TextIn(object options) => Format(ValueIn(options));

    /// <summary>Overwrites the property in place, so <paramref name="options"/> must be a copy that nobody else holds.</summary>
    public void Assign(object options, string text) => property.SetValue(options, Parse(text.Trim()));

    private static string Word(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    private static string Format(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        Enum choice => Word(choice.ToString()),
        TimeSpan duration => Duration.Format(duration),
        IEnumerable<int> counts => string.Join(',', counts.Select(count => Format(count))),
        IEnumerable<TimeSpan> durations => string.Join(',', durations.Select(Duration.Format)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private object Parse(string text) => property.PropertyType switch
    {
        var type when type == typeof(bool) => ParseFlag(text),
        var type when type == typeof(int) => ParseCount(text),
        var type when type == typeof(double) => ParseNumber(text),
        var type when type == typeof(TimeSpan) => ParseDuration(text),
        var type when type == typeof(IReadOnlyList<int>) => Entries(text).Select(ParseCount).ToArray(),
        var type when type == typeof(IReadOnlyList<TimeSpan>) => Entries(text).Select(ParseDuration).ToArray(),
        { IsEnum: true } type => ParseChoice(type, text),
        var type => throw new NotSupportedException($"A setting cannot be of type {type.Name}."),
    };

    private string[] Entries(string text)
    {
        const int most = 64;
        var entries = text.Split(',', StringSplitOptions.TrimEntries);
        return entries.Length <= most ? entries : throw Refusal($"{entries.Length} entries", $"at most {most} entries");
    }

    private bool ParseFlag(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw Refusal(text, "true or false"),
    };

    private int ParseCount(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var count) && InRange(count)
            ? count
            : throw Refusal(text, $"a whole number {Range(bound => Format(bound))}");

    private double ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && InRange(number)
            ? number
            : throw Refusal(text, $"a number {Range(bound => Format(bound))}");

    private TimeSpan ParseDuration(string text)
    {
        var duration = Duration.Parse(text, $"The setting '{Key}'");
        return InRange(duration.TotalSeconds) ? duration : throw Refusal(text, $"a duration {Range(Duration.Format)}");
    }

    private object ParseChoice(Type type, string text)
    {
        var word = text.Replace('_', '-');
        var match = Array.Find(Enum.GetNames(type), name => Word(name).Equals(word, StringComparison.OrdinalIgnoreCase));
        return Enum.Parse(type, match ?? throw Refusal(text, $"one of {string.Join(", ", Choices)}"));
    }

    private bool InRange(double value) => value >= attribute.Min && value <= attribute.Max;

    private string Range(Func<double, string> format) => $"from {format(attribute.Min)} to {format(attribute.Max)}";

    private InvalidInputException Refusal(string text, string expected) =>
        new($"The setting '{Key}' cannot be '{text}'. It takes {expected}.");
}
