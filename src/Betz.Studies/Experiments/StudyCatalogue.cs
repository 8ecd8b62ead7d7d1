namespace Betz.Studies.Experiments;

/// <summary>Every study. A line here is all that the command needs.</summary>
internal static class StudyCatalogue
{
    public static IReadOnlyList<Study> All { get; } =
    [
        Recorded.DecoderStudies.Comparison,
        Recorded.DecoderStudies.Splits,
        Recorded.DecoderStudies.SinglePass,
        Recorded.DecoderStudies.BinWidth,
        Recorded.HebbianStudies.Ablations,
        Recorded.HebbianStudies.Sensitivity,
        Recorded.AreaStudy.Study,
        Recorded.DaysStudy.Study,
        Costs.LearningCostStudy.Study,
        Costs.MemoryStudy.Study,
        Loop.LoopStudies.Disruptions,
        Loop.LoopStudies.Scratch,
        Loop.LoopStudies.Noise,
        Espp.EsppStudy.Study,
        Drift.DriftStudy.Study,
        Force.ForceStudy.Study,
    ];

    public static Study Find(string name) => All.FirstOrDefault(study => study.Name == name) ?? throw new InvalidInputException(
        $"There is no study '{name}'. Choose one of: {string.Join(", ", All.Select(study => study.Name))}.");
}
