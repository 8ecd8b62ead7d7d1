using Betz.Settings;

namespace Betz.Simulation.Loop;

/// <summary>The tasks by name, and each paper's settings.</summary>
internal static class ReachTasks
{
    private const string PresetKey = "preset";

    /// <summary>The first preset of each task is its default.</summary>
    public static IReadOnlyList<(string Name, ReachTask Task)> Presets { get; } =
    [
        ("hebbian-paper", new CursorTask()),
        ("neurobench", new OpsTask()),
        ("clsnn-paper", new OpsTask { Distance = 4, Radius = 1, Noise = 0 }),
        ("dsnn-paper", new OpsTask { Radius = 4 }),
    ];

    public static SettingsSchema Schema { get; } = new(typeof(ReachTask));

    /// <summary>Applies settings on top of the preset that they name, or else of the task's default.</summary>
    public static ReachTask Configure(string name, IReadOnlyDictionary<string, string>? settings = null)
    {
        settings ??= new Dictionary<string, string>();
        var own = Presets.Where(preset => preset.Task.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)).ToList();
        if (own.Count == 0)
        {
            throw new InvalidInputException($"There is no task '{name}'. Choose cursor or ops.");
        }

        var wanted = settings.GetValueOrDefault(PresetKey, own[0].Name).Trim();
        var basis = own.Find(preset => preset.Name == wanted).Task ?? throw new InvalidInputException(
            $"The task '{name}' has no preset '{wanted}'. It has: {string.Join(", ", own.Select(p => p.Name))}.");

        // Settings are assigned in place, so to a copy.
        var task = basis with { };
        foreach (var (key, text) in settings.Where(pair => pair.Key != PresetKey))
        {
            var setting = Schema.Find(key) ?? throw new InvalidInputException(
                $"A task has no setting '{key}'. It has: preset, {string.Join(", ", Schema.Settings.Select(s => s.Key))}.");
            setting.Assign(task, text);
        }

        return task.Radius < task.Distance && task.Hold < task.Limit ? task : throw new InvalidInputException(
            "A task's radius must be less than its distance, and its hold shorter than its limit.");
    }
}
