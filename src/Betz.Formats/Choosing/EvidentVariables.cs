using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Finds the inputs and targets that no option names, or says what there is to choose from.</summary>
internal static class EvidentVariables
{
    public static IReadOnlyList<Variable> Inputs(DataFile file, IReadOnlyList<Variable> targets)
    {
        var candidates = Candidates(file, targets);
        var named = Best(file, candidates, Conventions.InputRank);
        if (SpikeSources.EvidentTable(file) is { } table)
        {
            return table;
        }

        var spikeTimes = candidates.FindAll(variable => Conventions.NamesSpikeTimes(variable.Name));
        if (spikeTimes is [CellVariable { Units: not null }] || (spikeTimes.Count == 1 && named.Count == 0 && !file.IsTable))
        {
            return spikeTimes;
        }

        var others = candidates.Where(variable => Conventions.TargetRank(Key(file, variable)) == 0).ToList();

        // In a table, one column called "rate" does not make the columns beside it junk.
        var evident = file.IsTable
            ? (named.Count > 1 && IsOneQuantity(file, named)) || (named.Count == 1 && others.Count == 1)
            : named.Count == 1;
        return evident ? named
            : named.Count == 0 && (file.IsTable ? others.Count > 0 : others.Count == 1) ? others
            : !file.IsTable && others.Find(v => v.Name == "X" && v.LongAxes.Length == 2) is { } design ? [design]
            : throw Undecided(file, "inputs", "`Inputs`", candidates);
    }

    /// <summary>The targets that their names make evident; empty when there are none, or several quantities.</summary>
    public static IReadOnlyList<Variable> NamedTargets(DataFile file, IReadOnlyList<Variable> inputs) =>
        Best(file, Candidates(file, inputs), Conventions.TargetRank) is var named && IsOneQuantity(file, named) ? named : [];

    /// <summary>The cursor's position, or else the only position there is; empty when that is not evident.</summary>
    public static IReadOnlyList<Variable> Position(DataFile file, IReadOnlyList<Variable> inputs)
    {
        var all = Candidates(file, inputs).FindAll(Conventions.IsPosition);
        var cursor = all.FindAll(variable => variable.Name.Contains("cursor", StringComparison.OrdinalIgnoreCase));
        var best = cursor.Count > 0 ? cursor : all;
        return IsOneQuantity(file, best) || (file.IsTable && best.TrueForAll(column => column.Name.Length == 1)) ? best : [];
    }

    public static IEnumerable<NumericVariable> Clocks(DataFile file) =>
        file.Variables.OfType<NumericVariable>().Where(variable => variable.Count > 1 && Conventions.IsClock(variable));

    /// <summary>The clock that comes with a variable, or else the nearest one of its length.</summary>
    public static NumericVariable? ClockOf(DataFile file, Variable variable, IReadOnlyList<Variable> inputs) =>
        (variable as NumericVariable)?.Clock ?? Clocks(file).Where(clock => !inputs.Contains(clock))
            .Where(clock => variable is NumericVariable && variable.Shape.Contains(int.CreateSaturating(clock.Count)))
            .MaxBy(clock => clock.Name.AsSpan().CommonPrefixLength(variable.Name));

    /// <summary>A <paramref name="length"/> of 0 is that of spike times, which anything with a clock fits.</summary>
    public static IReadOnlyList<Variable> Targets(DataFile file, IReadOnlyList<Variable> inputs, int length, bool required)
    {
        if (NamedTargets(file, inputs) is [_, ..] named)
        {
            return named;
        }

        var candidates = Candidates(file, inputs);
        var fitting = candidates.FindAll(v => length > 0 ? v.Shape.Contains(length) : ClockOf(file, v, inputs) is not null);
        if (length == 0 && required && candidates.Count == 0)
        {
            throw new InvalidInputException(
                $"'{file.Path}' has spike times but no behaviour (velocity or position) to serve as targets. " +
                "It can be inspected and decoded; to train or score, use a file with behaviour, " +
                "or name a second one with `Targets: FILE`." +
                string.Concat(file.Notes.Select(Remark.WarningIn).OfType<string>().Select(cause => $" {cause}")));
        }

        return !file.IsTable && fitting is [var only] && Conventions.InputRank(Conventions.Word(only)) == 0 ? fitting
            : fitting.Count == 0 && !required ? []
            : throw Undecided(file, "targets", "`Targets`", candidates);
    }

    public static List<Variable> Candidates(DataFile file, IReadOnlyList<Variable> taken) =>
    [
        .. file.Variables.ExceptBy(taken.Select(variable => variable.Name), variable => variable.Name).Where(variable =>
            variable is NumericVariable or CellVariable && !variable.IsDetail
            && (file.IsTable || variable.Count > 1 || variable is CellVariable { Units: not null })
            && !Conventions.IsClock(variable) && !Conventions.IsBinWidth(variable) && !Conventions.IsBookkeeping(variable)),
    ];

    private static List<Variable> Best(DataFile file, List<Variable> candidates, Func<string, int> rank) =>
        candidates.GroupBy(variable => rank(Key(file, variable))).Where(group => group.Key > 0)
            .MaxBy(group => group.Key)?.ToList() ?? [];

    private static bool IsOneQuantity(DataFile file, List<Variable> variables) =>
        variables.Count == 1 || (file.IsTable && variables.DistinctBy(Conventions.Stem).Count() == 1);

    private static string Key(DataFile file, Variable variable) =>
        file.IsTable ? Conventions.Stem(variable) : Conventions.Word(variable);

    private static InvalidInputException Undecided(DataFile file, string role, string option, List<Variable> candidates) => new(
        (BlankColumns.In(file) is [_, ..] blank ? $"There are no values in {NameList.Describe(file, blank)}. " : "") +
        (candidates.Count > 0
            ? $"It is not evident what in '{file.Path}' holds the {role}. " +
                $"Give {option} one of: {NameList.Describe(file, candidates)}."
            : $"Nothing in '{file.Path}' is evidently the {role}; it holds {NameList.Describe(file, file.Variables)}. " +
                $"Name them with {option}{(role == "targets" ? ", which also takes a second file" : "")}."));
}
