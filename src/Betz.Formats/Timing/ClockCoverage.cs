using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Timing;

/// <summary>Warns where inputs and targets share little of their time, as when one clock counts frames.</summary>
internal static class ClockCoverage
{
    private const double LeastShare = 0.5;

    /// <summary>A few spikes say nothing about how long a recording is.</summary>
    public const int FewestSpikes = 50;

    public static void OfSpikes(NumericVariable source, SampleClock clock, double first, double last, List<string> notes)
    {
        // Spikes that outlast the behaviour are judged along with their unit.
        if (Shared(clock, first, last) < LeastShare * (clock.Times[^1] - clock.Times[0]))
        {
            notes.Add(Mismatch(source, clock, "spikes", first, last));
        }
    }

    public static void OfSamples(NumericVariable source, SampleClock clock, double first, double last, List<string> notes)
    {
        var longer = Math.Max(clock.Times[^1] - clock.Times[0], last - first);
        if (Shared(clock, first, last) < LeastShare * longer)
        {
            notes.Add(Mismatch(source, clock, "inputs", first, last));
        }
    }

    private static double Shared(SampleClock clock, double first, double last) =>
        Math.Min(last, clock.Times[^1]) - Math.Max(first, clock.Times[0]);

    private static string Mismatch(NumericVariable source, SampleClock clock, string inputs, double first, double last)
    {
        var ticks = source.Values.Value;
        var countsFrames = ticks[1, 0] - ticks[0, 0] == 1;
        var remedy = countsFrames
            ? "It steps by 1: if it holds frame numbers, divide them by the frame rate and save it again."
            : "Check that both are in seconds from the same zero.";
        return Remark.Warning(
            $"The targets' clock '{source.Name}' runs from {clock.Times[0]:G6} to {clock.Times[^1]:G6} s, " +
            $"but the {inputs} from {first:G6} to {last:G6} s. {remedy}");
    }
}
