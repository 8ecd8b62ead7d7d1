using Betz.Evaluation;
using Betz.Formats;
using Betz.Models;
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

    public TimeSpan WarmUp { get; init; } = StepBenchmark.UsualWarmUp;

    /// <summary>Trains in parallel, then times each contender's step alone. Progress is a share and a status.</summary>
    /// <exception cref="InvalidInputException">The plan is faulty, or every trial failed.</exception>
    public Comparison Run(int jobs, Action<double, string>? progress = null)
    {
        Validate();
        List<Trial> trials =
        [
            .. from contender in Contenders
               from named in Recordings
               from seed in Seeds
               select new Trial(
                   named.File, Data, contender.Kind.Name, contender.Settings, seed) { Epochs = Epochs, Patience = Patience },
        ];
        var (each, done) = (Recordings.Count * Seeds.Count, 0);
        var examples = new Dictionary<(int Contender, string File), Model>();
        var results = TrialRunner.Run(trials, trial => RecordingOf(trial).Recording, jobs, (index, result, model) =>
        {
            // The lowest seed that succeeded, whichever finished first.
            var key = (index / each, result.Trial.File);
            if (model is not null && (!examples.TryGetValue(key, out var kept) || model.Spec.Seed < kept.Spec.Seed))
            {
                examples[key] = model;
            }

            var outcome = result.Failure is null ? $"test R² {Readable.Fraction(result.Test.R2)}" : "failed";
            progress?.Invoke((double)++done / trials.Count,
                $"{done} of {trials.Count}: {Describe(Contenders[index / each], result.Trial)}: {outcome}");
        });
        var scored = results.Where(result => result.Failure is null).Select(result => result.Trial.File).ToHashSet();
        if (scored.Count == 0)
        {
            throw new InvalidInputException($"Every trial failed. {Describe(Contenders[0], trials[0])}: {results[0].Failure}");
        }

        progress?.Invoke(1, "Timing each decoder's step");
        var widest = Recordings.Where(named => scored.Contains(named.File)).MaxBy(named => named.Recording.Channels)!;
        return new Comparison(this, widest, [.. results.Chunk(each).Select((own, index) =>
        {
            var example = examples.GetValueOrDefault((index, widest.File));
            var cost = example is null ? null : StepCost.Measure(example, widest.Recording, WarmUp);
            return new Standing(Contenders[index], own, scored) { Example = example, Cost = cost };
        })]);
    }

    public string Describe(Contender contender, Trial trial) =>
        $"{contender.Name} on {RecordingOf(trial).Name}, seed {trial.Seed}";

    private NamedRecording RecordingOf(Trial trial) => Recordings.First(named => named.File == trial.File);

    private void Validate()
    {
        if (Recordings.GroupBy(named => Path.GetFullPath(named.File)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InvalidInputException(
                $"'{twice.First().File}' is given twice and would count double. Give each file once.");
        }

        if (Recordings.FirstOrDefault(named => !CanBeScored(named)) is { } untestable)
        {
            throw new InvalidInputException(
                $"The test part of '{untestable.File}' is empty or its targets never change, so it cannot score a decoder. " +
                "Give a larger last share in --split, such as 70/15/15, or leave the file out.");
        }
    }

    private static bool CanBeScored(NamedRecording named)
    {
        var (recording, test) = (named.Recording, named.Recording.Split.Test);
        var valid = Enumerable.Range(test.Start, test.Length).Where(recording.IsValid).ToList();
        return valid.Any(bin => !recording.Target(bin).SequenceEqual(recording.Target(valid[0])));
    }
}
