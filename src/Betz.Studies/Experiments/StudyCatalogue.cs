namespace Betz.Studies.Experiments;

/// <summary>Every study. A line here is all that the command needs.</summary>
internal static class StudyCatalogue
{
    public static IReadOnlyList<Study> All { get; } =
    [
        Espp.EsppStudy.Study,
        Drift.DriftStudy.Study,
        Force.ForceStudy.Study,
    ];

    public static Study Find(string name) => All.FirstOrDefault(study => study.Name == name) ?? throw new InvalidInputException(
        $"There is no study '{name}'. Choose one of: {string.Join(", ", All.Select(study => study.Name))}.");
}
