using Betz.Formats.Containers;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Signals;

namespace Betz.Formats.Choosing;

/// <summary>Chooses inputs and targets: by the options given, else what a model remembers, else what is evident.</summary>
internal sealed class DataChooser
{
    private readonly List<string> notes = [];
    private readonly DataFile file;
    private readonly DataSelection given;
    private readonly DataSelection? remembered;
    private readonly Recollection recalled;

    public DataChooser(DataFile file, DataSelection given, DataSelection? remembered) =>
        (this.file, this.given, this.remembered, recalled) = (file, given, remembered, new Recollection(file, remembered, notes));

    public ChosenData Choose(TargetUse use)
    {
        var second = use == TargetUse.Ignored ? null : TargetFile.NamedBy(given.Targets, file);
        var named = second is null ? NamedTargets(use) : [];
        var inputs = InputVariables(named);
        var likelyTargets = named.Count > 0 ? named : EvidentVariables.NamedTargets(file, inputs);
        var chosen = WithInputs(inputs, likelyTargets);
        if (use == TargetUse.Ignored)
        {
            return chosen with { TargetClock = chosen.Inputs.IsSpikeTimes ? BehaviourClock(inputs, likelyTargets) : null };
        }

        if (second is not null)
        {
            return WithTargetsFrom(second, chosen);
        }

        var required = use == TargetUse.Required || given.TargetColumns is not null;
        var targets = named.Count > 0 ? named : GuessTargets(chosen, inputs, required);
        return targets.Count == 0
            ? chosen
            : RefuseOverlap(WithTargets(chosen, file, targets, NameList.Join(targets), guessed: named.Count == 0));
    }

    private static Series Keep(Series series, string? list, string option, IReadOnlyList<Variable> source)
    {
        var owner = source.Count == 1 ? $"'{source[0].Name}'" : "the selection";
        return list is null ? series : series with
        {
            Columns = [.. IndexList.Parse(list, series.Columns.Count, option, owner).Select(index => series.Columns[index])],
        };
    }

    private static ChosenData RefuseOverlap(ChosenData chosen) =>
        chosen.Inputs.Columns.IntersectBy(chosen.Targets!.Columns.Select(c => c.Name), c => c.Name).FirstOrDefault() is { } shared
            ? throw new InvalidInputException(
                $"'{shared.Name}' is both an input and a target, so a score would mean nothing. Narrow `Inputs` or `Channels`.")
            : chosen;

    /// <summary>The targets that an option or the model names. Those that are ignored need not all be there.</summary>
    private IReadOnlyList<Variable> NamedTargets(TargetUse use)
    {
        if (use == TargetUse.Ignored)
        {
            var asked = NameList.Split(given.Targets ?? "").SelectMany(name => NameList.Matches(file, name, "`Targets`"));
            return [.. asked, .. recalled.TargetsPresent()];
        }

        return given.Targets is { } list
            ? Recollection.InOrder(NameList.Resolve(file, list, "`Targets`"), list, remembered?.Targets)
            : recalled.Targets();
    }

    private IReadOnlyList<Variable> InputVariables(IReadOnlyList<Variable> targets)
    {
        if (given.Inputs is not { } list)
        {
            return recalled.Inputs() is [_, ..] known
                ? known
                : Announce("Inputs", remembered?.Inputs, EvidentVariables.Inputs(file, targets));
        }

        // A pattern such as * does not reach the targets, the clock or the row numbers; their own names do.
        var spelledOut = NameList.Split(list).Where(name => !name.Contains('*'))
            .SelectMany(name => NameList.Matches(file, name, "`Inputs`")).ToHashSet();
        var matched = NameList.Resolve(file, list, "`Inputs`");
        List<Variable> kept = [.. matched.Where(variable => spelledOut.Contains(variable)
            || !(targets.Contains(variable) || Conventions.IsClock(variable) || Conventions.IsBookkeeping(variable)))];
        return Recollection.InOrder(kept.Count > 0 ? kept : matched, list, remembered?.Inputs);
    }

    private IReadOnlyList<Variable> GuessTargets(ChosenData chosen, IReadOnlyList<Variable> inputs, bool required)
    {
        var guess = TargetRecipe.PositionToDerive(file, inputs, chosen, remembered)
            ?? EvidentVariables.Targets(file, inputs, chosen.Inputs.Length, required);
        return Announce("Targets", remembered?.Targets, guess);
    }

    private ChosenData WithInputs(IReadOnlyList<Variable> variables, IReadOnlyList<Variable> likelyTargets)
    {
        var name = NameList.Join(variables);
        var all = Series.OfInputs(variables, (rows, columns) => TimeIsRows(rows, columns, likelyTargets), notes);
        var channels = given.Channels ?? recalled.Channels(name, all.Columns.Count);
        var asked = Protocols.Resolve(given, recalled.Recipe(name)) with
        {
            Inputs = name,
            Channels = channels,
            InputWidth = all.Columns.Count,
        };
        var (inputs, selection) = UnitChooser.Choose(
            file, all, series => Keep(series, channels, "`Channels`", variables), asked, remembered, notes);
        var clock = inputs.IsSpikeTimes
            ? null
            : (variables[0] as NumericVariable)?.Clock ?? Clocks().FirstOrDefault(candidate => candidate.Count == inputs.Length);
        return new ChosenData(file, inputs, null, clock, selection, notes);
    }

    private ChosenData WithTargetsFrom(TargetFile second, ChosenData chosen)
    {
        using var other = FileFormats.Open(second.Path);
        var variables = second.Choose(other, chosen, remembered);
        var withTargets = WithTargets(chosen, other, variables, given.Targets!, guessed: second.Names is null);

        // Values are read on first use, which must come before their file is closed.
        withTargets.Targets!.Total();
        _ = withTargets.TargetClock?.Values.Value;
        return withTargets with { TargetsPath = second.Path };
    }

    private ChosenData WithTargets(
        ChosenData chosen, DataFile source, IReadOnlyList<Variable> variables, string name, bool guessed)
    {
        var clock = TargetRecipe.OwnClock(source, variables[0], chosen);
        var length = (int?)clock?.Count ?? chosen.Inputs.Length;
        var all = Series.Of(variables, (rows, columns) => rows == length || (columns != length && rows >= columns), notes);
        if (all.Length != length)
        {
            throw new InvalidInputException(clock is not null
                ? $"'{variables[0].Name}' has {all.Length} samples but its clock '{clock.Name}' has {length}. " +
                    "Save one time per sample."
                : $"The inputs have {length} bins but the targets ('{variables[0].Name}') have {all.Length}. " +
                    "Choose `Inputs` and `Targets` of one length, or trim one so that they line up.");
        }

        var columns = given.TargetColumns ?? recalled.TargetColumns(name, all.Columns.Count);
        return chosen with
        {
            Targets = Keep(all, columns, "`TargetColumns`", variables),
            TargetClock = clock,
            Selection = TargetRecipe.Resolve(chosen, variables, remembered, name, guessed, notes) with
            {
                Targets = name,
                TargetColumns = columns,
                TargetWidth = all.Columns.Count,
            },
        };
    }

    /// <summary>The clock along which spikes would be binned if the targets were read.</summary>
    private NumericVariable? BehaviourClock(IReadOnlyList<Variable> inputs, IReadOnlyList<Variable> likelyTargets)
    {
        var behaviour = likelyTargets.Concat(EvidentVariables.Position(file, inputs));
        return behaviour.Select(variable => EvidentVariables.ClockOf(file, variable, inputs)).FirstOrDefault()
            ?? (Clocks().Except(inputs).ToList() is [NumericVariable only] ? only : null);
    }

    private IReadOnlyList<Variable> Announce(string role, string? trainedOn, IReadOnlyList<Variable> variables)
    {
        if (variables.Count > 0 && (trainedOn is not null || !role.Equals(variables[0].Name, StringComparison.OrdinalIgnoreCase)))
        {
            notes.Add($"{role}: {NameList.Describe(file, variables)}." + (trainedOn is null ? ""
                : $" The model knows them as '{NameList.Split(trainedOn).FirstOrDefault()}'; order and units must be the same."));
        }

        return variables;
    }

    /// <summary>The longer axis is time, unless a clock, the targets or the model's channel count fits only the other.</summary>
    private bool TimeIsRows(int rows, int columns, IReadOnlyList<Variable> targets)
    {
        Func<int, int, bool>[] evidence =
        [
            (time, _) => Clocks().Any(clock => clock.Count == time),
            (time, _) => targets is [NumericVariable first, ..] && first.Shape.DefaultIfEmpty().Max() == time,
            (_, width) => given.Channels is null && recalled.FitsInputWidth(width),
        ];
        return Array.Find(evidence, fits => fits(rows, columns) != fits(columns, rows))?.Invoke(rows, columns) ?? rows >= columns;
    }

    private IEnumerable<NumericVariable> Clocks() =>
        file.Variables.OfType<NumericVariable>().Where(variable => variable.Count > 1 && Conventions.IsClock(variable));
}
