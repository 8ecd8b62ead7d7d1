using Betz.Formats.Layouts;
using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

/// <summary>Finds the variables that hold the inputs, and the channels of them that are wanted.</summary>
internal sealed class InputChooser(DataFile file, DataSelection given, Recollection recalled, List<string> notes)
{
    private const string Option = "`Inputs`";

    /// <summary>The inputs that a guess or a wide pattern took, which may be something else.</summary>
    private IReadOnlyList<Variable> unnamed = [];

    public IReadOnlyList<Variable> Variables(IReadOnlyList<Variable> targets) =>
        given.Inputs is { } list ? Listed(list, targets)
        : recalled.Inputs() is [_, ..] found ? found
        : Guess(targets);

    public ChosenData Choose(IReadOnlyList<Variable> variables, IReadOnlyList<Variable> likelyTargets)
    {
        var name = NameList.Join(variables);
        var read = Series.OfInputs(variables, (rows, columns) => TimeIsRows(rows, columns, likelyTargets), notes);
        var all = UnitIds.Listed(read, file);
        SpikeOrder.Check(all, all.SpikeSource ?? variables[0], notes);

        // Other channels than the model's are the user's own way of matching the two.
        var model = given.Channels is null || given.Channels == recalled.Selection?.Channels ? recalled.Selection : null;
        var channels = UnitIds.Channels(all, model) ?? given.Channels ?? recalled.Channels(name, all.Columns.Count);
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
        var (units, selection) = UnitChooser.Choose(file, listed, asked, recalled.Selection, notes);
        var inputs = UnitIds.InModelOrder(units, UnitIds.Known(units, model), notes);
        selection = selection with
        {
            UnitIds = UnitIds.Of(inputs) is { } ids ? string.Join(',', ids) : null,
            RigChannels = ReferenceEquals(inputs, units) ? selection.RigChannels : RigChannels.Of(inputs, listed),
        };
        var clock = inputs.IsSpikeTimes ? null : ClockOf(variables[0], inputs.Length);
        var chosen = new ChosenData(file, inputs, Targets: null, clock, selection, notes);
        Leaks.Warn(chosen, unnamed, IsAboutMovement(likelyTargets), notes);
        return chosen;
    }

    private IReadOnlyList<Variable> Guess(IReadOnlyList<Variable> targets)
    {
        var evident = Leaks.InPlaceOfX(file, EvidentVariables.Inputs(file, targets), targets, notes);
        var guess = WithoutBehaviour(evident, targets, meant: []);
        BlankColumns.Warn(file, guess, "Inputs", notes);
        return recalled.Announce("Inputs", recalled.Selection?.Inputs, guess);
    }

    private IReadOnlyList<Variable> Listed(string list, IReadOnlyList<Variable> targets)
    {
        // A pattern such as * does not reach the targets, the clock or the row numbers; their own names do.
        var entries = NameList.Split(list).ToLookup(name => name.Contains('*'), name => NameList.Matches(file, name, Option));
        var spelledOut = entries[false].SelectMany(matches => matches).ToHashSet();
        var matched = NameList.Resolve(file, list, Option);
        var kept = matched.Where(variable => spelledOut.Contains(variable) || !HasOtherRole(variable)).ToList();

        // A pattern such as pos_* asks for behaviour as plainly as a name does.
        var askedFor = entries[true].Where(matches => matches.TrueForAll(Leaks.IsBehaviour)).SelectMany(matches => matches);
        var inputs = kept.Count > 0 ? WithoutBehaviour(kept, targets, [.. spelledOut, .. askedFor]) : matched;
        var ordered = Recollection.InOrder(inputs, list, recalled.Selection?.Inputs);
        recalled.WarnOfOtherNames(ordered);
        return ordered;

        bool HasOtherRole(Variable variable) =>
            targets.Contains(variable) || Conventions.IsClock(variable) || Conventions.IsBookkeeping(variable)
            || variable.Name == given.Trials || variable.Name == given.Mask;
    }

    private IReadOnlyList<Variable> WithoutBehaviour(
        IReadOnlyList<Variable> inputs, IReadOnlyList<Variable> targets, HashSet<Variable> meant)
    {
        var known = NameList.Split(recalled.Selection?.Inputs ?? "").ToHashSet();

        // Channels are counted among all that was matched, so none may go.
        var kept = given.Channels is null ? Leaks.Without(file, inputs, IsMeant, IsAboutMovement(targets), notes) : inputs;
        unnamed = [.. kept.Where(variable => !IsMeant(variable))];
        return kept;

        bool IsMeant(Variable variable) => meant.Contains(variable) || known.Contains(variable.Name);
    }

    // Targets that are given but not in this file are a second file's, as behaviour tends to be.
    private bool IsAboutMovement(IReadOnlyList<Variable> targets) =>
        Leaks.IsAboutMovement(file, targets) || (given.Targets is not null && targets.Count == 0);

    private NumericVariable? ClockOf(Variable variable, int length) => (variable as NumericVariable)?.Clock
        ?? EvidentVariables.Clocks(file).Where(clock => clock.Count == length).OrderBy(Leaks.IsBehaviour).FirstOrDefault();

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
