using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

/// <summary>Decides whether targets keep a clock of their own, and whether they are smoothed and differentiated.</summary>
internal static class TargetRecipe
{
    private const double IndyCutoffHertz = 10;

    /// <summary>The position to take where no targets are named and velocity is to come from one; else null.</summary>
    public static IReadOnlyList<Variable>? PositionToDerive(
        DataFile file, IReadOnlyList<Variable> inputs, ChosenData chosen, DataSelection? remembered)
    {
        var asked = chosen.Selection.Differentiates || IsOnCursor(chosen.Selection);
        var mayStandIn = chosen.Inputs.IsSpikeTimes || remembered?.Differentiates == true;
        var derives = asked || (mayStandIn && EvidentVariables.NamedTargets(file, inputs) is []);
        return derives && EvidentVariables.Position(file, inputs) is [_, ..] position ? position : null;
    }

    /// <summary>The targets' clock; null when they have one sample for each of the inputs'.</summary>
    public static NumericVariable? OwnClock(DataFile source, Variable target, ChosenData chosen, List<string> notes)
    {
        var clock = EvidentVariables.ClockOf(source, target, chosen.Inputs.SpikeSource is { } times ? [times] : []);
        clock = clock is null ? null : CountedFrom(clock, chosen.Clock ?? chosen.Inputs.SpikeSource);
        if (chosen.Inputs.IsSpikeTimes)
        {
            return clock ?? throw new InvalidInputException(
                $"Spike times can be paired only with targets that have a clock, and '{target.Name}' has none. " +
                "Save a variable or column called time beside it, with one value per sample.");
        }

        if (chosen.Clock is not { } inputs || clock is null)
        {
            return null;
        }

        var sampledApart = !target.Shape.Contains(chosen.Inputs.Length)
            || (clock.IsInSeconds && clock.Count > 0 && !Ends(clock).Equals(Ends(inputs)))
            || SecondClock.RunsApart(clock, inputs, chosen.Selection.Bin, notes);
        return sampledApart ? clock : null;
    }

    public static DataSelection Resolve(
        ChosenData chosen, IReadOnlyList<Variable> targets, DataSelection? remembered, string name, bool guessed,
        List<string> notes)
    {
        var selection = chosen.Selection;
        var same = remembered?.Targets == name;
        var implied = IsOnCursor(selection) || (remembered?.Differentiates ?? (guessed && chosen.Inputs.IsSpikeTimes));
        var derive = selection.Derive?.ToLowerInvariant() ?? (same ? remembered!.Derive : null)
            ?? (implied && targets.All(Conventions.IsPosition) ? "velocity" : null);
        if (derive is not (null or "velocity" or "none"))
        {
            throw new InvalidInputException($"`Derive` is '{derive}'. Give velocity or none.");
        }

        selection = selection with { Derive = derive };
        var smooth = selection.SmoothHertz
            ?? ((same || selection.Differentiates) && remembered?.Protocol == selection.Protocol ? remembered?.SmoothHertz : null)
            ?? (selection is { Protocol: Protocols.Indy, Differentiates: true } ? IndyCutoffHertz : null);
        if (smooth > 0)
        {
            notes.Add($"The targets are smoothed at {smooth:G4} Hz without delay, each part of the split by itself.");
        }

        if (selection.Differentiates)
        {
            notes.Add($"The targets are the velocity derived from '{targets[0].Name}'; `Derive: none` keeps the position.");
        }

        return selection with { SmoothHertz = smooth };
    }

    public static DataSelection OfClasses(DataSelection selection, string[] names) =>
        selection.Differentiates || selection.SmoothHertz > 0
            ? throw new InvalidInputException("Labels cannot be smoothed or differentiated. Leave out `Derive` and `Smooth`.")
            : selection with { Classes = true, ClassNames = string.Join('\n', names) };

    /// <summary>A column of dates counts from its own first, so that of another file must be moved to the inputs' zero.</summary>
    private static NumericVariable CountedFrom(NumericVariable clock, Variable? inputTimes)
    {
        if (clock.OriginTicks is not (> 0 and var own)
            || inputTimes is not NumericVariable { OriginTicks: > 0 and var zero } || own == zero)
        {
            return clock;
        }

        var (ticks, shift) = (clock.Values.Value, (own - zero) / (double)TimeSpan.TicksPerSecond);
        var moved = new ComputedArray(ticks.Rows, 1, (sample, _) => ticks[sample, 0] + shift);
        return clock with { Values = new(moved), OriginTicks = zero, IsInSeconds = true };
    }

    private static bool IsOnCursor(DataSelection selection) => selection.Protocol is Protocols.Indy or Protocols.NeuroBench;

    private static (double First, double Last) Ends(NumericVariable clock) =>
        (clock.Values.Value[0, 0], clock.Values.Value[clock.Values.Value.Rows - 1, 0]);
}
