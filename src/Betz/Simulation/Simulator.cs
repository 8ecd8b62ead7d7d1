using Betz.Decoders;
using Betz.Models;
using Betz.Simulation.Loop;
using Betz.Simulation.Month;
using Betz.Simulation.Protocol;

namespace Betz.Simulation;

/// <summary>Lets a decoder steer a cursor from simulated neurons, as <c>betz simulate</c> does.</summary>
public sealed record Simulator
{
    /// <summary><c>cursor</c> or <c>ops</c>.</summary>
    public string Task { get; init; } = "cursor";

    /// <summary>As <c>--disrupt</c> takes it, such as <c>dropout:0.5</c>; that of the task's paper when null.</summary>
    public string? Disruption { get; init; }

    /// <summary>The number of simulated users. They run side by side, one to a core.</summary>
    public int Runs { get; init; } = 10;

    /// <summary>Fixes all randomness.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// Simulates a decoder that <c>betz decoders</c> lists, with these settings on top of the task's preset for it.
    /// </summary>
    /// <exception cref="InvalidInputException">A name or a setting is not valid.</exception>
    public ReachTimes Run(string decoder, IReadOnlyDictionary<string, string>? settings = null) =>
        Run(SimulationPlan.For(ReachTasks.Configure(Task), Catalogue.Find(decoder), settings));

    /// <summary>
    /// Simulates your own decoder. It gets a 0 or 1 for each neuron every 10 ms, and gives the velocity's x and y, where 1 is the
    /// top speed. An <see cref="ITargetLearner"/> learns from the intended velocity, beginning with 100 calibration reaches.
    /// </summary>
    /// <param name="create">Builds a decoder for so many neurons. It is called for every copy, on several threads.</param>
    /// <exception cref="InvalidInputException">The task, the disruption or the number of runs is not valid.</exception>
    public ReachTimes RunOwn(Func<int, IDecoder> create)
    {
        var kind = DecoderKind.Of("own", "A decoder from outside the catalogue", new OwnOptions(create));
        return Run(new SimulationPlan(ReachTasks.Configure(Task), kind, kind.Defaults, new(CalibrationKind.Scratch)));
    }

    /// <summary>
    /// Simulates a month of drift in which a decoder adapts from the cursor, as <c>betz simulate --task month</c> does.
    /// <see cref="Task"/> and <see cref="Disruption"/> play no part.
    /// </summary>
    /// <param name="decoder">A name that <c>betz decoders</c> lists.</param>
    /// <param name="settings">The decoder's, on top of the month's preset for it.</param>
    /// <param name="taskSettings">As <c>--task-set</c> takes them, such as <c>days</c> or <c>preset</c>.</param>
    /// <param name="goals">Whether the decoder is told the goals too.</param>
    /// <exception cref="InvalidInputException">A name or a setting is not valid.</exception>
    public MonthTimes RunMonth(
        string decoder,
        IReadOnlyDictionary<string, string>? settings = null,
        IReadOnlyDictionary<string, string>? taskSettings = null,
        bool goals = false)
    {
        var usual = MonthPlan.For(MonthScenes.Configure(taskSettings), Catalogue.Find(decoder), settings);
        var plan = usual with { Teacher = goals ? TeacherKind.Goals : TeacherKind.Cursor, Runs = Runs, Seed = Seed };
        return new MonthTimes(plan.Run(Environment.ProcessorCount));
    }

    private ReachTimes Run(SimulationPlan plan)
    {
        var disruption = Disruption is null ? plan.Disruption : Loop.Disruption.Parse(Disruption);
        return new ReachTimes((plan with { Disruption = disruption, Runs = Runs, Seed = Seed }).Run(Environment.ProcessorCount));
    }

    private sealed record OwnOptions(Func<int, IDecoder> Factory) : DecoderOptions
    {
        public override InputScaling InputScaling => InputScaling.Raw;

        public override IDecoder Create(DecoderContext context) => Factory(context.Channels);
    }
}
