using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Models;
using Betz.Storage;

namespace Betz.Live.Keeping;

/// <summary>
/// The folder beside a checkpoint file, with what else outlasts a restart: the operator's checkpoints, and an index of them that
/// also holds the freeze. A file that the index does not list, such as an earlier session's, is left alone.
/// </summary>
internal sealed class CheckpointShelf(string checkpointPath)
{
    private readonly string folder = $"{AtomicFile.Resolve(checkpointPath)}.history";
    private volatile KeptModel[] held = [];
    private string? writtenIndex;

    /// <summary>The operator's checkpoints that are on disk. Any thread may read it.</summary>
    public IReadOnlyList<KeptModel> Held => held;

    private string IndexPath => Path.Combine(folder, "index.json");

    public string PathOf(long id) => Path.Combine(folder, $"{id}.betz");

    /// <summary>The highest id that a file has, which new ones must pass so as to replace none.</summary>
    public long LastId()
    {
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.betz", new EnumerationOptions()) : [];
        return files.Select(IdOf).DefaultIfEmpty().Max();

        static long IdOf(string file) =>
            int.TryParse(Path.GetFileNameWithoutExtension(file), CultureInfo.InvariantCulture, out var id) ? id : 0;
    }

    /// <summary>Takes on an earlier server's checkpoints, and returns whether it was frozen. Damage is told, not fatal.</summary>
    public bool Open(Action<string> say)
    {
        if (!File.Exists(IndexPath))
        {
            return false;
        }

        try
        {
            var index = JsonNode.Parse(File.ReadAllText(IndexPath));
            var entries = Member(index, "checkpoints").AsArray();
            held = [.. entries.TakeLast(CheckpointHistory.MostOfAGroup).Select(entry => Load(entry, say)).OfType<KeptModel>()];
            return (bool)Member(index, "frozen");
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException || DiskFault.Is(error))
        {
            say($"'{IndexPath}' cannot be read, so a freeze and the operator's checkpoints are not taken over. " +
                "Their files are still beside it.");
            return false;
        }
    }

    /// <summary>Brings the folder up to date. A checkpoint is removed only once all that are wanted are on disk.</summary>
    public void Store(IReadOnlyList<KeptModel> wanted, bool frozen)
    {
        if (wanted.Count == 0 && !frozen && !Directory.Exists(folder))
        {
            return;
        }

        CreateFolder();

        // The freeze comes first, since it may fit on a disk where a model does not.
        WriteIndex(frozen);
        foreach (var kept in wanted.Except(held))
        {
            kept.Model.Save(PathOf(kept.Id));
            held = [.. held, kept];
            WriteIndex(frozen);
        }

        var dropped = held.Except(wanted).ToList();
        held = [.. wanted];
        WriteIndex(frozen);
        dropped.ForEach(kept => File.Delete(PathOf(kept.Id)));
    }

    private static JsonNode Member(JsonNode? node, string key) => node?[key] ?? throw new JsonException();

    private KeptModel? Load(JsonNode? entry, Action<string> say)
    {
        var id = (long)Member(entry, "id");
        try
        {
            var time = (DateTime)Member(entry, "time");
            var error = (double?)entry!["error"];
            return new KeptModel(id, time, CheckpointKind.Operator, error, IsTrusted: true, Model.Load(PathOf(id)));
        }
        catch (InvalidInputException damage)
        {
            say($"The operator's checkpoint {id} is left out. {damage.Message}");
            return null;
        }
    }

    private void CreateFolder()
    {
        // A folder that has vanished, as when a disk is unmounted, must not be made again on another disk.
        AtomicFile.RequireWritable(checkpointPath);
        Directory.CreateDirectory(folder);
    }

    private void WriteIndex(bool frozen)
    {
        var entries = held.Select(kept => new JsonObject { ["id"] = kept.Id, ["time"] = kept.Time, ["error"] = kept.Error });
        var index = new JsonObject { ["frozen"] = frozen, ["checkpoints"] = new JsonArray([.. entries]) }.ToJsonString();
        if (index != writtenIndex || !File.Exists(IndexPath))
        {
            AtomicFile.WriteText(IndexPath, writer => writer.WriteLine(index));
            writtenIndex = index;
        }
    }
}
