using Betz.Studies.Experiments.Costs;
using Betz.Studies.Experiments.Drift;
using Betz.Studies.Experiments.Espp;
using Betz.Studies.Experiments.Force;
using Betz.Studies.Experiments.Loop;
using Betz.Studies.Experiments.Recorded;

namespace Betz.Studies.Experiments.Listing;

/// <summary>Every study. A line here is all that the command needs.</summary>
internal static class StudyCatalogue
{
    public static IReadOnlyList<Study> All { get; } =
    [
        DecoderStudies.Comparison,
        DecoderStudies.Splits,
        DecoderStudies.SinglePass,
        DecoderStudies.BinWidth,
        HebbianStudies.Ablations,
        HebbianStudies.Sensitivity,
        AreaStudy.Study,
        DaysStudy.Study,
        DroppingStudy.Study,
        LearningCostStudy.Study,
        MemoryStudy.Study,
        LoopStudies.Disruptions,
        LoopStudies.Scratch,
        LoopStudies.Noise,
        EsppStudy.Study,
        DriftStudy.Study,
        ForceStudy.Study,
    ];

    public static Study Find(string name) => All.FirstOrDefault(study => study.Name == name) ?? throw new InvalidInputException(
        $"There is no study '{name}'. Choose one of: {string.Join(", ", All.Select(study => study.Name))}.");
}
