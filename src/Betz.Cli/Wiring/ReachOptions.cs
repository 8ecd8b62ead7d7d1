using System.CommandLine;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options of <c>simulate</c> that only the tasks of reaches take.</summary>
internal sealed class ReachOptions
{
    private const int ScratchReaches = SimulationPlan.ScratchReaches;

    private readonly Option<string> disrupt = new("--disrupt")
    {
        Description = "remap, dropout or drift, with the share of neurons hit and, if gradual, a time constant: dropout:30/46, " +
            "drift:0.9:30s; or none [default: remap:0.9 for cursor, remap:30/46 for ops]",
        HelpName = "KIND:SHARE",
    };

    private readonly ChoiceOption<CalibrationKind> calibration =
        new("--calibration", "") { Description = "How the decoder is first trained [default: the task's preset for it]" };
    private readonly Option<int?> offlineReaches = Whole("--offline-reaches", "Calibration reaches by the ideal controller");
    private readonly Option<int?> loopReaches = Whole(
        "--loop-reaches",
        $"Calibration reaches by the decoder [default: the preset's; {ScratchReaches} with --calibration scratch]");
    private readonly Option<int?> before = Whole("--reaches-before", "Reaches from calibration to the disruption [default: 50]");
    private readonly Option<int?> after = Whole("--reaches-after", "Reaches of adaptation after the disruption [default: 50]");
    private readonly Option<int?> probes = Whole("--probes", "Reaches in each probe with learning off [default: 32]");
    private readonly Option<string> missing = Text("--missing-rewards", "SHARE", "Share of steps without a reward [default: 0]");
    private readonly Option<string> wrong = Text("--wrong-rewards", "SHARE", "Share of rewards that are flipped [default: 0]");

    public Option[] All => [disrupt, calibration, offlineReaches, loopReaches, before, after, probes, missing, wrong];

    public SimulationPlan Apply(ParseResult parsed, SimulationPlan usual)
    {
        CalibrationKind? asked = parsed.GetResult(calibration) is null ? null : parsed.GetValue(calibration);
        RequireUse(offlineReaches, CalibrationKind.Scratch);
        RequireUse(loopReaches, CalibrationKind.Offline);
        return usual with
        {
            Preset = usual.Preset with
            {
                Calibration = asked ?? usual.Preset.Calibration,
                OfflineReaches = parsed.GetValue(offlineReaches) ?? usual.Preset.OfflineReaches,
                LoopReaches = parsed.GetValue(loopReaches)
                    ?? (asked == CalibrationKind.Scratch ? ScratchReaches : usual.Preset.LoopReaches),
            },
            Disruption = parsed.GetValue(disrupt) is { } text ? Disruption.Parse(text) : usual.Disruption,
            Faults = new RewardFaults(ShareOf(missing), ShareOf(wrong)),
            ReachesBefore = parsed.GetValue(before) ?? usual.ReachesBefore,
            ReachesAfter = parsed.GetValue(after) ?? usual.ReachesAfter,
            Probes = parsed.GetValue(probes) ?? usual.Probes,
        };

        double ShareOf(Option<string> option) => Disruption.ParseShare(parsed.GetValue(option) ?? "0");

        void RequireUse(Option<int?> reaches, CalibrationKind without)
        {
            if (parsed.GetValue(reaches) is not null && (asked ?? usual.Preset.Calibration) == without)
            {
                throw new InvalidInputException(
                    $"{reaches.Name} has no effect when the calibration is '{ChoiceOption<CalibrationKind>.Word(without)}'. " +
                    "Leave it out, or add --calibration two-stage.");
            }
        }
    }
}
