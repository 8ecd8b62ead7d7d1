using Betz.Settings;

namespace Betz.Simulation.Month;

/// <summary>The month's scenes, as <c>--task-set</c> names and changes them.</summary>
internal static class MonthScenes
{
    public const string TaskName = "month";

    private const string PresetKey = "preset";

    public static SettingsSchema Schema { get; } = new(typeof(MonthScene));

    public static MonthScene Configure(IReadOnlyDictionary<string, string>? settings)
    {
        settings ??= new Dictionary<string, string>();

        // Settings are assigned in place, so to a copy.
        var scene = settings.GetValueOrDefault(PresetKey, "paper").Trim() switch
        {
            "paper" => new MonthScene(),
            "home" => MonthScene.Home with { },
            var other => throw new InvalidInputException($"The task '{TaskName}' has no preset '{other}'. It has: paper, home."),
        };
        foreach (var (key, text) in settings.Where(pair => pair.Key != PresetKey))
        {
            var setting = Schema.Find(key) ?? throw new InvalidInputException(
                $"The month has no setting '{key}'. It has: preset, {string.Join(", ", Schema.Settings.Select(s => s.Key))}.");
            setting.Assign(scene, text);
        }

        return scene;
    }
}
