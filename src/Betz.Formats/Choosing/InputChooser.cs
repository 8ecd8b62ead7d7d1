using Betz.Formats.Layouts;
using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

/// <summary>Finds the variables that hold the inputs, and the channels of them that are wanted.</summary>
internal sealed class InputChooser(DataFile file, DataSelection given, Recollection recalled, List<string> notes)
{
    private const string Option = "`Inputs`";

    public IReadOnlyList<Variable> Variables(IReadOnlyList<Variable> targets)
    {
        var known = recalled.Selection?.Inputs;
        if (given.Inputs is not { } list)
        {
            var found = recalled.Inputs();
            return found.Count > 0 ? found : recalled.Announce("Inputs", known, EvidentVariables.Inputs(file, targets));
        }

        // A pattern such as * does not reach the targets, the clock or the row numbers; their own names do.
        var plainNames = NameList.Split(list).Where(name => !name.Contains('*'));
        var spelledOut = plainNames.SelectMany(name => NameList.Matches(file, name, Option)).ToHashSet();
        var matched = NameList.Resolve(file, list, Option);
        var kept = matched.Where(variable => spelledOut.Contains(variable) || !HasOtherRole(variable)).ToList();
        return Recollection.InOrder(kept.Count > 0 ? kept : matched, list, known);

        bool HasOtherRole(Variable variable) =>
            targets.Contains(variable) || Conventions.IsClock(variable) || Conventions.IsBookkeeping(variable);
    }

    public ChosenData Choose(IReadOnlyList<Variable> variables, IReadOnlyList<Variable> likelyTargets)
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
        var needsAreas = (asked.Area ?? recalled.Selection?.Area) is not null;
        var numbered = all.Map((column, at) => column with { Number = at + 1 });
        var placed = needsAreas ? UnitChooser.WithAreas(numbered, file) : numbered;
        var listed = placed.Keep(channels, "`Channels`", variables);
        var (inputs, selection) = UnitChooser.Choose(file, listed, asked, recalled.Selection, notes);
        var clock = inputs.IsSpikeTimes ? null : ClockOf(variables[0], inputs.Length);
        return new ChosenData(file, inputs, Targets: null, clock, selection, notes);
    }

    private NumericVariable? ClockOf(Variable variable, int length) =>
        (variable as NumericVariable)?.Clock ?? EvidentVariables.Clocks(file).FirstOrDefault(clock => clock.Count == length);

    /// <summary>The longer axis is time, unless a clock, the targets or the model's width fits only the other.</summary>
    private bool TimeIsRows(int rows, int columns, IReadOnlyList<Variable> targets)
    {
        Func<int, int, bool>[] evidence =
        [
            (time, _) => EvidentVariables.Clocks(file).Any(clock => clock.Count == time),
            (time, _) => targets is [NumericVariable first, ..] && first.Shape.DefaultIfEmpty().Max() == time,
            (_, width) => given.Channels is null && recalled.FitsInputWidth(width),
        ];
        var decisive = Array.Find(evidence, fits => fits(rows, columns) != fits(columns, rows));
        return decisive?.Invoke(rows, columns) ?? rows >= columns;
    }
}
