using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>A clock that is named after what it times: <c>t_stick</c> or <c>stick_time</c> for <c>stick_x</c>.</summary>
internal sealed partial class NamedClocks : ILayout
{
    private const int MostClocks = 100;

    public DataFile? Present(DataFile file)
    {
        if (file.IsTable || file.Format == "NWB")
        {
            return null;
        }

        var timed = file.Variables.Where(Conventions.IsClock).Select(clock => clock.Count).ToHashSet();
        var clocks = file.Variables.OfType<NumericVariable>()
            .Where(one => one is { LongAxes: [> 2], IsDetail: false } && !timed.Contains(one.Count))
            .Select(one => (Clock: one, Subject: SubjectOf(one))).Where(named => named.Subject.Length > 0)
            .Take(MostClocks).OrderByDescending(named => named.Subject.Length).ToList();
        var used = file.Variables.Select(ClockFor).OfType<Variable>().ToHashSet();
        return used.Count == 0 ? null : file.Presenting(variable =>
            used.Contains(variable) ? variable with { IsDetail = true }
            : ClockFor(variable) is { } clock ? Along(clock, (NumericVariable)variable)
            : variable);

        NumericVariable? ClockFor(Variable variable) =>
            clocks.Count > 0 && variable is NumericVariable { Clock: null, LongAxes.Length: < 3 } && SubjectOf(variable) == ""
                ? clocks.Find(named => variable.LongAxes.Contains((int)named.Clock.Count)
                    && variable.Name.StartsWith(named.Subject, StringComparison.OrdinalIgnoreCase)).Clock
                : null;
    }

    /// <summary>How the names of what it times begin; empty if it is no such clock.</summary>
    private static string SubjectOf(Variable variable)
    {
        var leaf = variable.Name.LastIndexOfAny(['.', '/']) + 1;
        var subject = ClockName().Match(variable.Name[leaf..]).Groups["subject"].Value;
        return subject.Length == 0 || Events().IsMatch(subject) ? "" : variable.Name[..leaf] + subject;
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
