using Betz.Formats;
using Betz.Models;
using Betz.Recordings;
using Betz.Studies.Batches;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments;

/// <summary>What a study is to run on, and the means to run its pieces.</summary>
internal sealed record StudyRequest(IReadOnlyList<NamedRecording> Recordings, IReadOnlyList<long> Seeds)
{
    /// <summary>The view that changes nothing.</summary>
    public static Func<NamedRecording, long, Recording> AsLoaded { get; } = (named, _) => named.Recording;

    public DataSelection Data { get; init; } = new();

    public Runner Runner { get; init; } = new(jobs: 1);

    /// <summary>The study's name, which keeps its saved results apart from another's.</summary>
    public string Name { get; init; } = "";

    /// <summary>Data that the study has read for itself, on which its saved results also depend.</summary>
    public IReadOnlyList<Recording> OtherData { get; init; } = [];

    public IReadOnlyList<Contender> Decoders { get; init; } = [];

    /// <summary>A trained model, in place of <see cref="Decoders"/>. Pieces only ever run copies of it.</summary>
    public Model? Saved { get; init; }

    /// <summary>How many of the first recordings train, where the rest are later days.</summary>
    public int TrainDays { get; init; } = 1;

    /// <summary>What is done about faults on later days.</summary>
    public Running.Guard Guard { get; init; }

    /// <summary>The most passes of each training; each decoder's own when null.</summary>
    public int? Epochs { get; init; }

    /// <summary>The closed loop's task.</summary>
    public string Task { get; init; } = "cursor";

    /// <summary>Reaches in each stage and probe of the closed loop; the protocol's own when null.</summary>
    public int? Reaches { get; init; }

    /// <summary>Groups of channels, each an area's name or <c>NAME=CHANNELS</c>.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    /// <summary>Whether to run <see cref="Study.LongPart"/> too.</summary>
    public bool Long { get; init; }

    /// <summary>
    /// Does the work for every case with every seed. The results are indexed by case, then by seed, and must be plain data. They
    /// are saved under the stage's name and the case's place, so the cases must follow from this request alone.
    /// </summary>
    /// <exception cref="InvalidInputException">Some of the work failed. The rest was done.</exception>
    public TResult[][] Repeat<TCase, TResult>(string stage, IReadOnlyList<TCase> cases, Func<TCase, long, TResult> work)
    {
        var attempts = Attempt(stage, cases, work);
        var failed = attempts.Index().Where(each => each.Item.Failure is not null).ToList();
        if (failed is not [var (at, first), ..])
        {
            return [.. attempts.Select(attempt => attempt.Value!).Chunk(Seeds.Count)];
        }

        var kept = Runner.Store is null ? "" : ", and the others are kept";
        throw new InvalidInputException(failed.Count == attempts.Length
            ? $"Every trial failed. {first.Failure}"
            : $"{failed.Count} of {attempts.Length} trials failed{kept}. With seed {Seeds[at % Seeds.Count]}: {first.Failure}");
    }

    /// <summary>
    /// Trains each decoder on its view of every recording with every seed. The results are indexed by decoder, then recording by
    /// recording. A trial that fails stops nothing.
    /// </summary>
    public TrialResult[][] Train(string stage, IEnumerable<(Contender Decoder, Func<NamedRecording, long, Recording> View)> arms)
    {
        var cases = (from arm in arms from named in Recordings select (arm.Decoder, arm.View, Named: named)).ToList();
        var attempts = Attempt(stage, cases, (one, seed) =>
            TrialOf(one.Decoder, one.Named, seed).Attempt(() => one.View(one.Named, seed)));
        var trials = cases.SelectMany(one => Seeds.Select(seed => TrialOf(one.Decoder, one.Named, seed)));
        var results = trials.Zip(attempts, (trial, attempt) =>
            attempt.Value is { } result ? result with { Trial = trial } : new TrialResult(trial) { Failure = attempt.Failure });
        return [.. results.Chunk(Recordings.Count * Seeds.Count)];
    }

    private Trial TrialOf(Contender decoder, NamedRecording named, long seed) =>
        new(named.File, Data, decoder.Kind.Name, decoder.Settings, seed) { Epochs = Epochs };

    private Attempt<TResult>[] Attempt<TCase, TResult>(string stage, IReadOnlyList<TCase> cases, Func<TCase, long, TResult> work)
    {
        var data = Recordings.Select(named => named.Recording).Concat(OtherData).Select(RecordingSource.Hash);
        var names = Recordings.Select(named => named.Name);
        var decoders = Decoders.Select(decoder => new { decoder.Kind.Name, decoder.Settings });
        var saved = Saved is null ? null : Checkpoint.Serialise(Saved);
        var study = PieceKey.Of(
            Name, stage, data, names, decoders, saved, TrainDays, Guard, Epochs, Task, Reaches, Groups, Long, Seeds[0]);
        var pieces =
            from one in cases.Index()
            from seed in Seeds
            select new StudyPiece<TResult>(PieceKey.Of(study, one.Index, seed), () => work(one.Item, seed));
        return Runner.Run<Attempt<TResult>>([.. pieces], (_, _) => stage);
    }
}
