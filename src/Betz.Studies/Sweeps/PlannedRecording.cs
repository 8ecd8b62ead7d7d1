using Betz.Formats;
using Betz.Formats.Choosing;
using Betz.Settings;
using Betz.Studies.Trials;

namespace Betz.Studies.Sweeps;

/// <summary>A recording of a plan, read once to prove that it can be. The notes tell what was taken from the file.</summary>
internal sealed record PlannedRecording(string Name, RecordingSource Source, string? TargetsPath, IReadOnlyList<string> Notes)
{
    private static readonly string[] DataKeys =
    [
        "inputs", "targets", "channels", "target-columns", "area", "units", "spike-unit", "bin", "window", "lag", "derive",
        "smooth", "classes", "trials", "mask", "split", "protocol",
    ];

    public static PlannedRecording Read(PlanNode entry, PlanNode? commonData, string folder)
    {
        if (entry.IsObject)
        {
            entry.AllowOnly("file", "name", "data");
        }

        var named = entry.IsObject ? entry.Required("file") : entry;
        var file = Path.GetFullPath(named.Text(), folder);
        var data = Selection([commonData, entry["data"]], folder);
        var loaded = entry.Blame(() => RecordingFile.Load(file, data, remembered: null, TargetUse.Required));
        if (loaded.TargetsPath is { } targets && !Path.IsPathRooted(targets))
        {
            throw entry.Fault($"The targets' file '{targets}' is not in '{folder}'. Give its path from the plan's folder.");
        }

        return loaded.Recording.ValidBins(loaded.Recording.Split.Validation) < 2
            ? throw entry.Fault("There is no validation part to choose settings on. Give a \"split\" such as 70/15/15.")
            : new PlannedRecording(
                entry["name"]?.Text() ?? named.Text(),
                RecordingSource.Of(file, data, loaded.Recording),
                loaded.TargetsPath,
                loaded.Notes);
    }

    private static DataSelection Selection(PlanNode?[] layers, string folder)
    {
        var options = new Dictionary<string, string>();
        foreach (var layer in layers.OfType<PlanNode>())
        {
            layer.AllowOnly(DataKeys);
            foreach (var (key, node) in layer.Members())
            {
                var text = node.Text();
                options[key] = key == "targets" ? FromFolder(text, folder) : text;
                if (key is "bin" or "window" or "lag")
                {
                    node.Blame(() => Duration.Parse(text, key));
                }
                else if (key == "smooth")
                {
                    node.Blame(() => DataSelection.ParseHertz(text, key));
                }
            }
        }

        return DataSelection.FromSettings(options);
    }

    // Targets are names within the recording, or FILE[:NAMES].
    private static string FromFolder(string targets, string folder) =>
        new[] { targets, targets[..Math.Max(0, targets.LastIndexOf(':'))] }
            .Any(file => Path.HasExtension(file) && File.Exists(Path.Combine(folder, file)))
            ? Path.Combine(folder, targets)
            : targets;
}
