using Betz.Formats;
using Betz.Recordings;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments;

/// <summary>What a study is to run on, and the means to run its pieces side by side.</summary>
internal sealed record StudyRequest(IReadOnlyList<NamedRecording> Recordings, IReadOnlyList<long> Seeds)
{
    public DataSelection Data { get; init; } = new();

    public int Jobs { get; init; } = 1;

    public IReadOnlyList<Contender> Decoders { get; init; } = [];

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

    /// <summary>Is told the share of the current stage that is done, and what to say of it.</summary>
    public Action<double, string>? Progress { get; init; }

    /// <summary>Does the work for every case with every seed. The results are indexed by case, then by seed.</summary>
    public TResult[][] Repeat<TCase, TResult>(string stage, IReadOnlyList<TCase> cases, Func<TCase, long, TResult> work)
    {
        var (results, done) = (new TResult[cases.Count * Seeds.Count], 0);
        SideBySide.Run(results.Length, Jobs, at => work(cases[at / Seeds.Count], Seeds[at % Seeds.Count]), (at, result) =>
        {
            results[at] = result;
            Report(stage, ++done, results.Length);
        });
        return [.. results.Chunk(Seeds.Count)];
    }

    /// <summary>A trial of one decoder for every recording and seed, recording by recording.</summary>
    public List<Trial> TrialsOf(string decoder, IReadOnlyDictionary<string, string> settings) =>
        [.. Recordings.SelectMany(named => Seeds.Select(seed => new Trial(named.File, Data, decoder, settings, seed)))];

    /// <summary>Runs trials on the recordings as they were loaded, and returns the results in the same order.</summary>
    public TrialResult[] Run(string stage, IReadOnlyList<Trial> trials) =>
        Run(stage, trials, trial => Recordings.First(named => named.File == trial.File).Recording);

    public TrialResult[] Run(string stage, IReadOnlyList<Trial> trials, Func<Trial, Recording> load)
    {
        var done = 0;
        return TrialRunner.Run(trials, load, Jobs, (_, _, _) => Report(stage, ++done, trials.Count));
    }

    public void Report(string stage, int done, int all) => Progress?.Invoke((double)done / all, $"{stage}: {done} of {all}");
}
