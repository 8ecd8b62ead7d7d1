using Betz.Recordings;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>One condition of an experiment: a decoder, and what is made of each recording before it trains on it.</summary>
internal sealed record Arm(Contender Decoder, string Condition = "")
{
    public Func<NamedRecording, long, Recording> View { get; init; } = StudyRequest.AsLoaded;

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
        var results = request.Train("Training", arms.Select(arm => (arm.Decoder, arm.View)));
        if (results.All(own => own.All(result => double.IsNaN(result.Test.R2))))
        {
            throw new InvalidInputException(results[0][0].Failure is { } failure
                ? $"Every trial failed. On {request.Recordings[0].Name}: {failure}"
                : "The test part is empty or its targets never change. Give a larger last share in `Split`.");
        }

        var names = request.Recordings.ToDictionary(named => named.File, named => named.Name);
        foreach (var (arm, result) in arms.Zip(results).SelectMany(own => own.Second.Select(result => (own.First, result))))
        {
            var unscored = double.IsNaN(result.Test.R2) ? "The test part is empty or its targets never change." : null;
            if ((result.Failure ?? result.Warning ?? unscored) is { } problem)
            {
                var name = $"{arm.Decoder.Name} {arm.Condition}".Trim();
                findings.Warning($"{name} on {names[result.Trial.File]}, seed {result.Trial.Seed}: {problem}");
            }
        }

        return [.. arms.Zip(results, (arm, own) => new ArmResult(arm, new Standing(arm.Decoder, own, names.Keys.ToHashSet())))];
    }
}

internal sealed record ArmResult(Arm Arm, Standing Scores);
