using Betz.Formats.Variables;

namespace Betz.Formats;

/// <summary>Finds the inputs and targets that no option names, or says what there is to choose from.</summary>
internal static class EvidentVariables
{
    public static IReadOnlyList<Variable> Inputs(DataFile file, IReadOnlyList<Variable> targets)
    {
        var candidates = Candidates(file, targets);
        var named = Best(file, candidates, Conventions.InputRank);
        var others = candidates.Where(variable => Conventions.TargetRank(Key(file, variable)) == 0).ToList();

        // In a table, one column called "rate" does not make the columns beside it junk.
        var evident = file.IsTable
            ? (named.Count > 1 && IsOneQuantity(file, named)) || (named.Count == 1 && others.Count == 1)
            : named.Count == 1;
        return evident ? named
            : named.Count == 0 && (file.IsTable ? others.Count > 0 : others.Count == 1) ? others
            : !file.IsTable && others.Find(v => v.Name == "X" && v.LongAxes.Length == 2) is { } design ? [design]
            : throw Undecided(file, "inputs", candidates);
    }

    /// <summary>The targets that their names make evident; empty when there are none, or several quantities.</summary>
    public static IReadOnlyList<Variable> NamedTargets(DataFile file, IReadOnlyList<Variable> inputs) =>
        Best(file, Candidates(file, inputs), Conventions.TargetRank) is var named && IsOneQuantity(file, named) ? named : [];

    public static IReadOnlyList<Variable> Targets(DataFile file, IReadOnlyList<Variable> inputs, int length, bool required)
    {
        if (NamedTargets(file, inputs) is [_, ..] named)
        {
            return named;
        }

        var candidates = Candidates(file, inputs);
        var fitting = candidates.Where(variable => variable.Shape.Contains(length)).ToList();
        return !file.IsTable && fitting is [var only] && Conventions.InputRank(Conventions.Word(only)) == 0 ? fitting
            : fitting.Count == 0 && !required ? []
            : throw Undecided(file, "targets", candidates);
    }

    private static List<Variable> Candidates(DataFile file, IReadOnlyList<Variable> taken) =>
    [
        .. file.Variables.ExceptBy(taken.Select(variable => variable.Name), variable => variable.Name).Where(variable =>
            variable is NumericVariable or CellVariable
            && (file.IsTable || variable.Count > 1)
            && !Conventions.IsClock(variable) && !Conventions.IsBinWidth(variable) && !Conventions.IsBookkeeping(variable)),
    ];

    private static List<Variable> Best(DataFile file, List<Variable> candidates, Func<string, int> rank) =>
        candidates.GroupBy(variable => rank(Key(file, variable))).Where(group => group.Key > 0)
            .MaxBy(group => group.Key)?.ToList() ?? [];

    private static bool IsOneQuantity(DataFile file, List<Variable> variables) =>
        variables.Count == 1 || (file.IsTable && variables.DistinctBy(Conventions.Stem).Count() == 1);

    private static string Key(DataFile file, Variable variable) =>
        file.IsTable ? Conventions.Stem(variable) : Conventions.Word(variable);

    private static InvalidInputException Undecided(DataFile file, string role, List<Variable> candidates) => new(
        candidates.Count > 0
            ? $"It is not evident what in '{file.Path}' holds the {role}. " +
                $"Give --{role} one of: {NameList.Describe(file, candidates)}."
            : $"Nothing in '{file.Path}' is evidently the {role}; it holds {NameList.Describe(file, file.Variables)}. " +
                $"Name them with --{role}{(role == "targets" ? ", which also takes a second file" : "")}.");
}
