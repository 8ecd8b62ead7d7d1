using Betz.Studies.Statistics;
using Betz.Studies.Trials;

namespace Betz.Studies.Comparisons;

/// <summary>The outcome of a plan. A recording on which every trial failed is left out of the means.</summary>
/// <param name="Plan">What was run.</param>
/// <param name="Widest">The recording with the most channels. Costs are measured on it, and it supplies the examples.</param>
/// <param name="Standings">The contenders, in the plan's order.</param>
internal sealed record Comparison(ComparisonPlan Plan, NamedRecording Widest, IReadOnlyList<Standing> Standings)
{
    /// <summary>By falling mean test R², and those without one last.</summary>
    public IReadOnlyList<Standing> Ranked { get; } = [.. Standings.OrderByDescending(standing => standing.R2.Mean)];

    /// <summary>Null when no contender has a score on every recording.</summary>
    public Standing? Best => double.IsNaN(Ranked[0].R2.Mean) ? null : Ranked[0];

    public IEnumerable<NamedRecording> LeftOut => Plan.Recordings.Where(named => !Standings[0].Files.Contains(named.File));

    /// <summary>A sentence for each trial that failed or diverged.</summary>
    public IEnumerable<string> Problems =>
        from standing in Standings
        from trial in standing.Trials
        where (trial.Failure ?? trial.Warning) is not null
        select Plan.Describe(standing.Contender, trial.Trial) +
            (trial.Failure is null ? $": {trial.Warning}" : $", failed: {trial.Failure}");

    public WelchTest? AgainstBest(Standing standing) =>
        Best is { } best && best != standing ? WelchTest.Of(standing.R2, best.R2) : null;
}
