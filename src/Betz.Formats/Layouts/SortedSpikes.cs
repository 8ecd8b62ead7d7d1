using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Reads a vector of spike times whose layout says what its units are, so that nothing need be guessed.</summary>
internal static class SortedSpikes
{
    /// <summary>Null unless the variables are such times, alone or with their units.</summary>
    public static Series? Of(IReadOnlyList<Variable> variables, List<string> notes)
    {
        var times = variables.OfType<NumericVariable>().FirstOrDefault(variable => variable.Spikes is not null);
        if (times?.Spikes is not { } facts)
        {
            return null;
        }

        if (variables.FirstOrDefault(one => one.Name != times.Name && one.Name != facts.Units.Name) is { } other)
        {
            throw new InvalidInputException(
                $"'{times.Name}' holds spike times, and '{other.Name}' cannot be set beside it. Give `Inputs: {times.Name}`.");
        }

        if (times.LongAxes.Length > 1 || facts.Units.Count != times.Count || SpikeOrigins.In(facts.Units) is not { } units)
        {
            throw new InvalidInputException(
                $"'{facts.Units.Name}' ({facts.Units.ShapeText} {facts.Units.Type}) must give a number or label for each of " +
                $"'{times.Name}' ({times.ShapeText}). Save both again from one sorting.");
        }

        var values = times.Values.Value;
        var spikes = Enumerable.Range(0, values.Rows).ToLookup(spike => units[spike], spike => values[spike, 0]);
        var firing = spikes.Where(unit => double.IsFinite(unit.Key)).OrderBy(unit => unit.Key).ToList();
        var byName = firing.DistinctBy(unit => units.Name("unit", unit.Key)).ToDictionary(unit => units.Name("unit", unit.Key));
        List<string> names = [.. NamesIn(facts.Listed).Union(firing.Select(unit => units.Name("unit", unit.Key)))];
        var noise = NamesIn(variables.Count == 1 ? facts.Noise : null).ToHashSet();
        if (names.RemoveAll(noise.Contains) is > 0 and var dropped)
        {
            notes.Add($"{dropped} units are marked as noise and left out; `Inputs: {facts.Units.Name},{times.Name}` keeps them.");
        }

        if (names.Count is 0 or > Limits.Columns)
        {
            throw new InvalidInputException(
                $"'{times.Name}' has {names.Count:N0} units, and there must be 1 to {Limits.Columns:N0}. Use another sorting.");
        }

        notes.Add($"'{times.Name}' is read as the spike times of {names.Count} units" +
            (facts.SampleRate is { } rate ? $", in samples at {rate:G8} Hz." : "."));
        return new Series(0, [.. names.Select(Unit)]) { SpikeSource = times, ListsFiringUnitsOnly = true };

        SeriesColumn Unit(string name) =>
            SeriesColumn.OfSpikes(name, byName.TryGetValue(name, out var own) ? own : []) with { Observed = facts.Observed };
    }

    private static IEnumerable<string> NamesIn(Variable? list) =>
        SpikeOrigins.In(list) is { } units ? units.Distinct().Select(key => units.Name("unit", key)) : [];
}
