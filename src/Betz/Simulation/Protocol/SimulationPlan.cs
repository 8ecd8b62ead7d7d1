using Betz.Decoders;
using Betz.Models;
using Betz.Simulation.Loop;

namespace Betz.Simulation.Protocol;

/// <summary>All that decides the result of a simulation.</summary>
internal sealed record SimulationPlan(ReachTask Task, DecoderKind Kind, DecoderOptions Options, DecoderPreset Preset)
{
    /// <summary>Reaches after the disruption on which a decoder that cannot learn online is fitted anew.</summary>
    public const int RecalibrationReaches = 30;

    /// <summary>Both papers that learn from scratch allow this many reaches.</summary>
    public const int ScratchReaches = 30;

    public const int FewestReachesToFit = 5;

    public const int MostRuns = 10_000;

    private const int MostReaches = 10_000;

    public Disruption Disruption { get; init; } = Task.UsualDisruption;

    public RewardFaults Faults { get; init; }

    public int ReachesBefore { get; init; } = 50;

    public int ReachesAfter { get; init; } = 50;

    public int Probes { get; init; } = 32;

    public int Runs { get; init; } = 10;

    /// <summary>The seed of the first run; the others count up from it.</summary>
    public long Seed { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// The task's preset for a decoder under the user's settings. Naming a decoder's own preset replaces the task's.
    /// </summary>
    public static SimulationPlan For(ReachTask task, DecoderKind kind, IReadOnlyDictionary<string, string>? settings = null)
    {
        var preset = DecoderPresets.For(task, IntegerModel.FamilyOf(kind).Name);
        var start = kind.Configure(DecoderPreset.Pairs(preset.Settings));
        return new(task, kind, kind.Configure(settings, start), preset);
    }

    public SimulationResult Run(int jobs, Action<int>? onRunsDone = null)
    {
        Validate();
        Require("`Jobs`", jobs, 1, int.MaxValue);
        var (runs, done) = (new RunResult[Runs], 0);
        SideBySide.Run(Runs, jobs, index => RunResult.Of(this, Seed + index, detailed: index == 0), (index, run) =>
        {
            runs[index] = run;
            onRunsDone?.Invoke(++done);
        });
        return new SimulationResult(this, runs);
    }

    public void Validate()
    {
        Require("`Runs`", Runs, 1, MostRuns);
        Require("`Probes`", Probes, 1, MostReaches);
        Require("`ReachesBefore`", ReachesBefore, 0, MostReaches);
        Require("`ReachesAfter`", ReachesAfter, 1, MostReaches);
        Require("`OfflineReaches`", Preset.OfflineReaches, FewestReachesToFit, MostReaches);
        Require("`LoopReaches`", Preset.LoopReaches, FewestReachesToFit, MostReaches);
        Require("`Epochs`", Preset.Epochs, 1, MostReaches);
        Require("`MissingRewards`", Faults.Missing, 0, 1);
        Require("`WrongRewards`", Faults.Wrong, 0, 1);
        if (Faults != default && !new Session(this, Seed, tuned: true).Model.CanLearnFromReward)
        {
            throw new InvalidInputException(
                $"The decoder '{Kind.Name}' does not learn from rewards, so none can be missing or wrong. " +
                "Leave those options out, or choose a reward learner such as dsnn-agrel.");
        }
    }

    public static void Require(string option, double value, int least, int most)
    {
        if (!(value >= least && value <= most))
        {
            var limit = most == int.MaxValue ? "up" : $"to {most}";
            throw new InvalidInputException($"{option} takes a number from {least} {limit}.");
        }
    }
}
