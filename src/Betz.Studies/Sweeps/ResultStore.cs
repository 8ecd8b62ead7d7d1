using System.Text.Json;
using System.Text.Json.Serialization;
using Betz.Storage;
using Betz.Studies.Trials;

namespace Betz.Studies.Sweeps;

/// <summary>A sweep's folder, with one file for each finished trial, named by the trial's key.</summary>
internal sealed class ResultStore(string folder)
{
    private static readonly JsonSerializerOptions Format = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public string Folder { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    public void Create()
    {
        try
        {
            Directory.CreateDirectory(Path.Combine(Folder, "trials"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot make the folder '{folder}': {error.Message} Choose another place.", error);
        }
    }

    /// <summary>Null if the trial has not finished, or its file is damaged.</summary>
    public TrialResult? Find(SweepTrial work)
    {
        try
        {
            return File.Exists(PathOf(work))
                ? JsonSerializer.Deserialize<TrialResult>(File.ReadAllText(PathOf(work)), Format)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The trials without a result. Failed ones are among them, as the cause may have passed.</summary>
    public List<SweepTrial> Unfinished(SweepPlan plan) =>
        [.. plan.Rows.Select(row => row.Work).DistinctBy(work => work.Key).Where(work => Find(work) is not { Failure: null })];

    public void Forget(SweepTrial work) => File.Delete(PathOf(work));

    /// <summary>Runs trials in this process, and saves each as it ends.</summary>
    public void Run(IReadOnlyList<SweepTrial> trials, int jobs, Action<SweepTrial, TrialResult>? finished = null)
    {
        var sources = trials.ToDictionary(work => (object)work.Trial, work => work.Source, ReferenceEqualityComparer.Instance);
        TrialRunner.Run([.. trials.Select(work => work.Trial)], trial => sources[trial].Load(), jobs, (index, result, _) =>
        {
            AtomicFile.Write(PathOf(trials[index]), stream => JsonSerializer.Serialize(stream, result, Format));
            finished?.Invoke(trials[index], result);
        });
    }

    private string PathOf(SweepTrial work) => Path.Combine(Folder, "trials", $"{work.Key}.json");
}
