using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>A clock that is named after what it times: <c>t_stick</c> or <c>stick_time</c> for <c>stick_x</c>.</summary>
internal sealed partial class NamedClocks : ILayout
{
    private const int MostClocks = 100;

    public DataFile? Present(DataFile file)
    {
        if (file.Format == "NWB")
        {
            return null;
        }

        var timed = file.Variables.Where(Conventions.IsClock).Select(clock => clock.Count).ToHashSet();
        var clocks = file.Variables.OfType<NumericVariable>()
            .Where(one => one is { LongAxes: [> 2], IsDetail: false } && !Conventions.IsClock(one))
            .Where(one => !file.IsTable || timed.Contains(one.Count))
            .Select(one => (Clock: one, Subject: SubjectOf(one, orEvents: MayTimeCounts(one))))
            .Where(named => named.Subject.Length > 0)
            .Take(MostClocks).OrderByDescending(named => named.Subject.Length).ToList();

        // Beside a plain clock of its length, a name is not enough: 'reach_time' may be how long each reach took.
        clocks.RemoveAll(named => timed.Contains(named.Clock.Count)
            && !(file.Variables.Any(variable => Times(named, variable)) && Rises(named.Clock)));
        var used = file.Variables.Select(ClockFor).OfType<Variable>().ToHashSet();
        return used.Count == 0 ? null : file.Presenting(variable =>
            used.Contains(variable) ? variable with { IsDetail = true }
            : ClockFor(variable) is { } clock ? Along(clock, (NumericVariable)variable)
            : variable);

        NumericVariable? ClockFor(Variable variable) => clocks.Find(named => Times(named, variable)).Clock;

        // 'spikes_time' lists events, unless it is as long as a clock and stands beside a matrix 'spikes' of that length.
        bool MayTimeCounts(Variable clock) => !file.IsTable && timed.Contains(clock.Count)
            && file.Find(SubjectOf(clock, orEvents: true)) is NumericVariable { LongAxes.Length: 2 };
    }

    private static bool Times((NumericVariable Clock, string Subject) named, Variable variable) =>
        variable.Name.StartsWith(named.Subject, StringComparison.OrdinalIgnoreCase)
        && variable is NumericVariable { Clock: null, LongAxes.Length: < 3 }
        && variable.LongAxes.Contains((int)named.Clock.Count) && SubjectOf(variable) == "" && !Conventions.IsClock(variable);

    /// <summary>As a clock does, but for the odd sample that is repeated.</summary>
    private static bool Rises(NumericVariable clock)
    {
        try
        {
            double[] times = [.. clock.Values.Value.FirstColumn().Where(double.IsFinite)];
            double[] steps = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
            return times.Length > 2 && times[^1] > times[0] && steps.Count(step => step == 0) <= times.Length / 20
                && steps.Count(step => step < 0) <= 1;
        }
        catch (InvalidInputException)
        {
            // Damage in a variable that nobody asked for must not refuse the file.
            return false;
        }
    }

    /// <summary>How the names of what it times begin; empty if it is no such clock.</summary>
    private static string SubjectOf(Variable variable, bool orEvents = false)
    {
        var leaf = variable.Name.LastIndexOfAny(['.', '/']) + 1;
        var subject = ClockName().Match(variable.Name[leaf..]).Groups["subject"].Value;
        return subject.Length == 0 || (!orEvents && Events().IsMatch(subject)) ? "" : variable.Name[..leaf] + subject;
    }

    // A variable with a clock has time along its first axis.
    private static NumericVariable Along(NumericVariable clock, NumericVariable samples) =>
        samples.LongAxes is [var width, var length] && width != clock.Count
            ? samples with
            {
                Clock = clock,
                Shape = [length, width],
                Values = new(() => new ComputedArray(length, width, (row, column) => samples.Values.Value[column, row])),
            }
            : samples with { Clock = clock };

    [GeneratedRegex(
        "^((t|ts|times?|timestamps?)_(?<subject>[a-z]{2,})|(?<subject>[a-z]{2,})_(t|ts|times?|timestamps?))(_(s|ms|us))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex ClockName();

    [GeneratedRegex("^(spike|spk|unit|cluster|neuron|cell|trial|event)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex Events();
}
