using System.Globalization;
using Betz.Studies.Comparisons;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>The ablations and the sensitivity analysis of Nallani and Shah (2026): one change at a time.</summary>
internal static class HebbianStudies
{
    private static readonly string[] Removals =
    [
        "rule=delta", "recurrent=false", "rms=partial", "rms=none", "rms_table=true", "traces=fast", "traces=slow",
        "traces=medium", "updates=fast", "updates=slow", "updates=frozen", "factorised=true",
    ];

    private static readonly string[] Variations =
    [
        "fast_tau=120ms", "fast_tau=180ms", "slow_tau=400ms", "slow_tau=1000ms", "mix=0.1", "mix=0.5", "mix=0.9",
        "window=10", "window=200",
    ];

    private static readonly double[] RateFactors = [0.2, 5, 20];

    public static Study Ablations { get; } =
        Of("ablations", "hebbian with one part of its rule removed at a time", _ => Removals);

    public static Study Sensitivity { get; } = Of("sensitivity", "hebbian with one setting moved at a time", decoder =>
        [.. Variations, .. RateFactors.Select(factor =>
            $"{Scaled(decoder, "fast_rate", factor)} {Scaled(decoder, "slow_rate", factor)}")]);

    private static Study Of(string name, string summary, Func<Contender, string[]> changes) =>
        new(name, summary, RecordingUse.Required, request => Run(request, summary, changes(request.Decoders[0])))
        { Decoders = "hebbian", Choices = StudyChoices.Epochs };

    private static Findings Run(StudyRequest request, string title, string[] changes)
    {
        var (findings, decoder) = (new Findings(title), request.Decoders[0]);
        var results = Arm.Run(
            request, [new Arm(decoder, "unchanged"), .. changes.Select(change => Arm.Changing(decoder, change))], findings);
        findings.Scores(results, "Change");
        findings.Dots(results, arm => arm.Condition.Split(' ')[0]);
        return findings;
    }

    private static string Scaled(Contender decoder, string key, double factor) => string.Create(
        CultureInfo.InvariantCulture,
            $"{key}={factor * double.Parse(decoder.AllSettings[key], CultureInfo.InvariantCulture):G3}");
}
