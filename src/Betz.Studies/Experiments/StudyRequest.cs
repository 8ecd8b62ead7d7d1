using Betz.Formats;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments;

/// <summary>What a study is to run on, and the means to run its pieces side by side.</summary>
internal sealed record StudyRequest(IReadOnlyList<NamedRecording> Recordings, IReadOnlyList<long> Seeds)
{
    public DataSelection Data { get; init; } = new();

    public int Jobs { get; init; } = 1;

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
    public TrialResult[] Run(string stage, IReadOnlyList<Trial> trials)
    {
        var done = 0;
        return TrialRunner.Run(
            trials,
            trial => Recordings.First(named => named.File == trial.File).Recording,
            Jobs,
            (_, _, _) => Report(stage, ++done, trials.Count));
    }

    private void Report(string stage, int done, int all) => Progress?.Invoke((double)done / all, $"{stage}: {done} of {all}");
}
