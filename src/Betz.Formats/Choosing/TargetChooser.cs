using Betz.Formats.Containers;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

/// <summary>Finds the targets, in the recording or in a second file, and adds them to inputs that are chosen.</summary>
internal sealed class TargetChooser(DataFile file, DataSelection given, Recollection recalled, List<string> notes)
{
    private const string Option = "`Targets`";

    /// <summary>The targets that an option or the model names. Those that are ignored need not all be there.</summary>
    public IReadOnlyList<Variable> Named(TargetUse use)
    {
        if (use == TargetUse.Ignored)
        {
            var asked = NameList.Split(given.Targets ?? "").SelectMany(name => NameList.Matches(file, name, Option));
            return [.. asked, .. recalled.TargetsPresent()];
        }

        return given.Targets is { } list
            ? Recollection.InOrder(NameList.Resolve(file, list, Option), list, recalled.Selection?.Targets)
            : recalled.Targets();
    }

    public ChosenData FromOwnFile(
        ChosenData chosen, IReadOnlyList<Variable> inputs, IReadOnlyList<Variable> named, TargetUse use)
    {
        var guessed = named.Count == 0;
        var variables = guessed ? Guess(chosen, inputs, use) : named;
        if (variables.Count == 0)
        {
            return chosen;
        }

        var both = Add(chosen, file, variables, NameList.Join(variables), guessed);
        var shared = both.Inputs.Names.Intersect(both.Targets!.Names).FirstOrDefault();
        return shared is null ? both : throw new InvalidInputException(
            $"'{shared}' is both an input and a target, so a score would mean nothing. Narrow `Inputs` or `Channels`.");
    }

    public ChosenData From(TargetFile second, ChosenData chosen)
    {
        using var other = NumberedColumns.Fit(FileFormats.Open(second.Path), chosen.Inputs.Length);
        var variables = second.Choose(other, chosen, recalled.Selection);
        var both = Add(chosen, other, variables, given.Targets!, guessed: second.Names is null);

        // Values are read on first use, which must come before their file is closed.
        both.Targets!.Total();
        _ = both.TargetClock?.Values.Value;
        notes.AddRange(other.Notes);
        return both with { TargetsPath = second.Path };
    }

    /// <summary>The clock along which spikes would be binned if the targets were read.</summary>
    public NumericVariable? BehaviourClock(IReadOnlyList<Variable> inputs, IReadOnlyList<Variable> likelyTargets)
    {
        var behaviour = likelyTargets.Concat(EvidentVariables.Position(file, inputs));
        var own = behaviour.Select(variable => EvidentVariables.ClockOf(file, variable, inputs)).FirstOrDefault();
        var others = EvidentVariables.Clocks(file).Except(inputs).ToList();
        return own ?? (others is [NumericVariable only] ? only : null);
    }

    private IReadOnlyList<Variable> Guess(ChosenData chosen, IReadOnlyList<Variable> inputs, TargetUse use)
    {
        var required = use == TargetUse.Required || given.TargetColumns is not null;
        var position = TargetRecipe.PositionToDerive(file, inputs, chosen, recalled.Selection);
        var guess = position ?? TrialLabels(inputs) ?? EvidentVariables.Targets(file, inputs, chosen.Inputs.Length, required);
        return recalled.Announce("Targets", recalled.Selection?.Targets, guess);
    }

    /// <summary>For classes, the only vector that has a value for each trial.</summary>
    private List<Variable>? TrialLabels(IReadOnlyList<Variable> inputs)
    {
        var vectors = file.Variables.Except(inputs).Where(one => one.LongAxes is [var length] && length == file.TrialLengths.Count
            && !Conventions.IsBookkeeping(one) && !Conventions.IsClock(one));
        return given.Classes && vectors.ToList() is [_] only ? only : null;
    }

    private ChosenData Add(ChosenData chosen, DataFile source, IReadOnlyList<Variable> variables, string name, bool guessed)
    {
        var classes = given.Classes || recalled.Selection?.Classes == true
            ? new ClassTargets(recalled.Selection?.ClassNames?.Split('\n'), notes)
            : null;
        variables = classes?.AsNumbers(variables, chosen) ?? variables;
        var clock = TargetRecipe.OwnClock(source, variables[0], chosen, notes);
        var length = (int?)clock?.Count ?? chosen.Inputs.Length;
        var all = Series.Of(variables, TimeIsRows, notes);
        if (all.Length != length)
        {
            throw new InvalidInputException(clock is not null
                ? $"'{variables[0].Name}' has {all.Length} samples but its clock '{clock.Name}' has {length}. " +
                    "Save one time per sample."
                : $"The inputs have {length} bins but the targets ('{variables[0].Name}') have {all.Length}. " +
                    "Choose `Inputs` and `Targets` of one length, or trim one so that they line up.");
        }

        if (guessed)
        {
            BlankColumns.Warn(source, variables, "Targets", notes);
        }

        var columns = given.TargetColumns ?? recalled.TargetColumns(name, all.Columns.Count);
        var kept = all.Keep(columns, "`TargetColumns`", variables);
        var targets = SampleMarks.Masked(classes?.OneForEachClass(kept, source) ?? kept, file, given.Mask, notes);
        var recipe = classes is null
            ? TargetRecipe.Resolve(chosen, variables, recalled.Selection, name, guessed, notes)
            : TargetRecipe.OfClasses(chosen.Selection, targets.Names);
        var selection = recipe with { Targets = name, TargetColumns = columns, TargetWidth = all.Columns.Count };
        return chosen with { Targets = targets, TargetClock = clock, Selection = selection };

        bool TimeIsRows(int rows, int across) => rows == length || (across != length && rows >= across);
    }
}
