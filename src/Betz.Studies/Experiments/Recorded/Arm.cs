using Betz.Recordings;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>One condition of an experiment: a decoder, and what is made of each recording before it trains on it.</summary>
internal sealed record Arm(Contender Decoder, string Condition = "")
{
    public Func<NamedRecording, long, Recording> View { get; init; } = (named, _) => named.Recording;

    /// <summary>The same decoder with some settings changed, written as <c>key=value key=value</c>.</summary>
    public static Arm Changing(Contender decoder, string changes)
    {
        var settings = new Dictionary<string, string>(decoder.Settings);
        foreach (var pair in changes.Split(' ').Select(word => word.Split('=')))
        {
            settings[pair[0]] = pair[1];
        }

        return new Arm(decoder with { Settings = settings }, changes);
    }

    /// <summary>Trains every arm on every recording with every seed, and warns of the trials that went wrong.</summary>
    /// <exception cref="InvalidInputException">No trial has a test score.</exception>
    public static List<ArmResult> Run(StudyRequest request, IReadOnlyList<Arm> arms, Findings findings)
    {
        var planned = (
            from arm in arms
            from trial in request.TrialsOf(arm.Decoder.Kind.Name, arm.Decoder.Settings)
            select (Arm: arm, Named: request.Recordings.First(named => named.File == trial.File),
                Trial: trial with { Epochs = request.Epochs })).ToList();

        // Arms that differ only in their view have equal trials, so a trial is known by its identity.
        var results = request.Run("Training", planned.ConvertAll(one => one.Trial), trial =>
        {
            var (arm, named, _) = planned.Find(one => ReferenceEquals(one.Trial, trial));
            return arm.View(named, trial.Seed);
        });
        if (results.All(result => double.IsNaN(result.Test.R2)))
        {
            throw new InvalidInputException(results[0].Failure is { } failure
                ? $"Every trial failed. On {planned[0].Named.Name}: {failure}"
                : "The test part is empty or its targets never change. Give a larger last share in --split.");
        }

        foreach (var ((arm, named, trial), result) in planned.Zip(results))
        {
            var unscored = double.IsNaN(result.Test.R2) ? "The test part is empty or its targets never change." : null;
            if ((result.Failure ?? result.Warning ?? unscored) is { } problem)
            {
                findings.Warning(
                    $"{arm.Decoder.Name} {arm.Condition}".Trim() + $" on {named.Name}, seed {trial.Seed}: {problem}");
            }
        }

        var files = request.Recordings.Select(named => named.File).ToHashSet();
        return [.. arms.Zip(results.Chunk(results.Length / arms.Count),
            (arm, own) => new ArmResult(arm, new Standing(arm.Decoder, own, files)))];
    }
}

internal sealed record ArmResult(Arm Arm, Standing Scores);
