using Betz.Studies.Batches;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;

namespace Betz.Studies.Sweeps;

/// <summary>A trial's place in its plan.</summary>
internal sealed record SweepRow(PlannedRecording Recording, Search Search, Contender Candidate, TrialPiece Work)
{
    public string Label =>
        $"{$"{Search.Name} {Search.Describe(Candidate)}".TrimEnd()} on {Recording.Name}, seed {Work.Trial.Seed}";
}

/// <summary>Recordings × decoders × settings × seeds, from a JSON file that was checked in full.</summary>
internal sealed record SweepPlan(
    IReadOnlyList<PlannedRecording> Recordings, IReadOnlyList<Search> Searches, IReadOnlyList<SweepRow> Rows)
{
    private const int MostTrials = 100_000;

    /// <summary>The seed fixes the random search, and is the first of the seeds unless the plan lists them.</summary>
    public static SweepPlan Read(string path, long seed)
    {
        var plan = PlanNode.Open(path);
        plan.AllowOnly("recordings", "data", "decoders", "seeds", "epochs", "patience");
        var (epochs, patience, seeds) = (plan["epochs"]?.Whole(1), plan["patience"]?.Whole(1), Seeds(plan["seeds"], seed));
        const string rename = "An earlier entry has the same name. Give each a \"name\" of its own.";
        var searches = Unique(plan.Required("decoders"), entry => Search.Read(entry, seed), search => search.Name, rename);
        var (files, folder) = (plan.Required("recordings"), Path.GetDirectoryName(Path.GetFullPath(path))!);
        var count = searches.Sum(search => (long)search.Candidates.Count) * seeds.Count * files.Items().Count;
        if (count > MostTrials)
        {
            throw plan.Fault($"The plan has {count} trials, and {MostTrials} are the most. Divide it.");
        }

        var recordings = Unique(files, entry => PlannedRecording.Read(entry, plan["data"], folder), file => file.Name, rename);

        // One recording's trials come together, so that few recordings are in memory at once.
        return new SweepPlan(recordings, searches,
        [
            .. from recording in recordings
               from search in searches
               from candidate in search.Candidates
               from own in seeds
               let trial = new Trial(recording.Source.File, recording.Source.Data, candidate.Kind.Name, candidate.Settings, own)
               select new SweepRow(
                   recording, search, candidate, new(trial with { Epochs = epochs, Patience = patience }, recording.Source)),
        ]);
    }

    /// <summary>How many trials have yet to be run.</summary>
    public int Pending(ResultStore? store) => store is null
        ? Rows.Count
        : Rows.Select(row => row.Work.Key).Distinct().Count(key => store.FindSound<TrialResult>(key) is null);

    private static List<long> Seeds(PlanNode? node, long first) => node is { IsList: true }
        ? Unique(node, item => (long)item.Whole(0), seed => $"{seed}", "This seed appears twice. Keep one.")
        : [.. Enumerable.Range(0, node?.Whole(1, MostTrials) ?? 3).Select(n => first + n)];

    private static List<T> Unique<T>(PlanNode list, Func<PlanNode, T> read, Func<T, string> name, string refusal)
    {
        var seen = new HashSet<string>();
        return list.Items().ConvertAll(
            node => read(node) is var item && seen.Add(name(item)) ? item : throw node.Fault(refusal));
    }
}
