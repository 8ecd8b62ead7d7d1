using Betz.Evaluation;
using Betz.Formats;
using Betz.Models;
using Betz.Studies.Batches;
using Betz.Studies.Trials;

namespace Betz.Studies.Comparisons;

/// <summary>Every contender on every recording with every seed.</summary>
internal sealed record ComparisonPlan(
    IReadOnlyList<NamedRecording> Recordings, IReadOnlyList<Contender> Contenders, IReadOnlyList<long> Seeds)
{
    /// <summary>How the recordings were chosen from their files.</summary>
    public DataSelection Data { get; init; } = new();

    public int? Epochs { get; init; }

    public int? Patience { get; init; }

    public int? Folds { get; init; }

    public TimeSpan WarmUp { get; init; } = StepBenchmark.UsualWarmUp;

    /// <summary>Trains wherever the runner does, then times each contender's step here and alone.</summary>
    /// <exception cref="InvalidInputException">The plan is faulty, or every trial failed.</exception>
    public Comparison Run(Runner runner)
    {
        Validate();
        var likelyWidest = Recordings.MaxBy(named => named.Recording.Channels);
        var results = Train(runner,
        [
            .. from contender in Contenders
               from named in Recordings
               from seed in Seeds
               select (contender, new Trial(named.File, Data, contender.Kind.Name, contender.Settings, seed)
               {
                   Epochs = Epochs,
                   Patience = Patience,
                   Folds = Folds,
                   KeepsModel = named == likelyWidest && seed == Seeds[0],
               }),
        ]);
        var scored = results.Where(result => result.Failure is null).Select(result => result.Trial.File).ToHashSet();
        if (scored.Count == 0)
        {
            throw new InvalidInputException(
                $"Every trial failed. {Describe(Contenders[0], results[0].Trial)}: {results[0].Failure}");
        }

        var widest = Recordings.Where(named => scored.Contains(named.File)).MaxBy(named => named.Recording.Channels)!;
        var standings = Contenders.Zip(results.Chunk(results.Length / Contenders.Count))
            .Select(own => new Standing(own.First, own.Second, scored))
            .Select(standing => standing with { Example = ExampleOf(standing, widest, runner) }).ToList();
        runner.Progress?.Invoke(1, "Timing each decoder's step");
        return new Comparison(this, widest, standings.ConvertAll(standing => standing with
        {
            Cost = standing.Example is { } example ? StepCost.Measure(example, widest.Recording, WarmUp) : null,
        }));
    }

    public string Describe(Contender contender, Trial trial) =>
        $"{contender.Name} on {RecordingOf(trial).Name}, seed {trial.Seed}";

    private TrialResult[] Train(Runner runner, List<(Contender Contender, Trial Trial)> trials)
    {
        var sources =
            Recordings.ToDictionary(named => named.File, named => RecordingSource.Of(named.File, Data, named.Recording));
        var pieces = trials.ConvertAll(one => new TrialPiece(one.Trial, sources[one.Trial.File]));
        return TrialPiece.RunAll(runner, pieces, (index, result) =>
            $"{Describe(trials[index].Contender, trials[index].Trial)}: " +
            (result.Failure is null ? $"test R² {Readable.Fraction(result.Test.R2)}" : "failed"));
    }

    // The model of the lowest seed that succeeded. If that is not the one that was kept, it is trained once more.
    private Model? ExampleOf(Standing standing, NamedRecording widest, Runner runner)
    {
        var result = standing.Trials.FirstOrDefault(own => own.Failure is null && own.Trial.File == widest.File);
        if (result is { Checkpoint: null })
        {
            result = Train(runner, [(standing.Contender, result.Trial with { KeepsModel = true })])[0];
        }

        return result?.Checkpoint is { } bytes ? Checkpoint.Parse(bytes, standing.Name) : null;
    }

    private NamedRecording RecordingOf(Trial trial) => Recordings.First(named => named.File == trial.File);

    private void Validate()
    {
        if (Folds is { } count)
        {
            Training.Folds.Require(Recordings.Select(named => named.Recording), count);
        }

        if (Recordings.GroupBy(named => Path.GetFullPath(named.File)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InvalidInputException(
                $"'{twice.First().File}' is given twice and would count double. Give each file once.");
        }

        if (Recordings.FirstOrDefault(named => !CanBeScored(named)) is { } untestable)
        {
            throw new InvalidInputException(
                $"The test part of '{untestable.File}' is empty or its targets never change, so it cannot score a decoder. " +
                "Give a larger last share in `Split`, such as 70/15/15, or leave the file out.");
        }
    }

    private static bool CanBeScored(NamedRecording named)
    {
        var (recording, test) = (named.Recording, named.Recording.Split.Test);
        var valid = Enumerable.Range(test.Start, test.Length).Where(recording.IsValid).ToList();
        return valid.Any(bin => !recording.Target(bin).SequenceEqual(recording.Target(valid[0])));
    }
}
