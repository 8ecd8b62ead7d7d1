using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Timing;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Binning;

/// <summary>Bins spike times over the time that was observed. Each unbroken stretch starts its own bins.</summary>
internal static class SpikeBins
{
    private const double DefaultSeconds = 0.05;

    /// <summary>Through a shorter gap in the behaviour the decoder runs on, with no targets.</summary>
    private const double LongGapSeconds = 1;

    // The Neural Latents Benchmark's window about movement onset (Pei et al. 2021).
    private const double BeforeOnset = 0.25;
    private const double AfterOnset = 0.45;

    public static Bins Of(ChosenData data, List<string> notes)
    {
        var selection = data.Selection;
        var width = selection.Bin?.TotalSeconds ?? DefaultSeconds;
        var window = selection.Window?.TotalSeconds ?? width;
        if (selection.Bin is null)
        {
            notes.Add($"Spikes are counted in bins of {Duration.Format(width)}; `Bin` sets another width.");
        }

        var clock = data.TargetClock is { } ticks ? SampleClock.Of(ticks, notes) : null;
        var counter = new SpikeCounter(data, clock, notes);
        var observed = Observed(data, notes);
        var session = clock is not null ? Bridged(clock.Covered)
            : SeriesColumn.ObservedByAll(data.Inputs.Columns) is { } stated && double.IsFinite(stated.Seconds) ? stated
            : WholeBins(counter.First, counter.Last, width);
        var recorded = observed?.Intersect(session) ?? session;
        var trials = TrialTimes.AllIn(data.File);
        var aligned = selection.Protocol == Protocols.Maze ? AboutOnsets(data, trials, notes) : null;
        var pieces = (aligned ?? [(double.NegativeInfinity, double.PositiveInfinity)])
            .Select(piece => recorded.Within(piece.Start, piece.End).Where(span => Fitting(span) > 0).ToList())
            .Where(spans => spans.Count > 0).ToList();
        Bins.CheckSize(data, pieces.Sum(spans => spans.Sum(Fitting)));

        var (begun, restarts, firstBins) = (new List<double>(), new List<int>(), new List<int>());
        foreach (var spans in pieces)
        {
            firstBins.Add(begun.Count);
            foreach (var span in spans)
            {
                restarts.Add(begun.Count);
                begun.AddRange(Enumerable.Range(0, (int)Fitting(span)).Select(bin => span.Start + (bin * width)));
            }
        }

        double[] starts = begun.Count > 0 ? [.. begun] : throw Bins.NoneFit(data, window);
        double[] times = [.. starts.Select(start => start + (window - width))];
        var marks = clock is null ? null : SampleMarks.Trials(data, (int)data.TargetClock!.Count);
        var trialBins = aligned is not null
            ? BinRange.StartingAt(firstBins, starts.Length)
            : Splitting.TrialsOf(data, starts.Length, marks is null ? null : bin => marks[SampleAt(clock!, times[bin])], times);
        var split = aligned is not null
            ? Splitting.ByTrials(selection, firstBins, starts.Length, notes)
            : Splitting.BetweenTrials(Splitting.ByShares(selection, starts.Length), trialBins, notes);
        var inputs = counter.Count(starts.Length, bin => (starts[bin] - Intervals.Slack, starts[bin] + window - Intervals.Slack));
        var targets = data.Targets is null ? [] : TargetBinning.Average(data, clock!, starts, window, split, observed);
        return new Bins(width, inputs, targets, split) { Times = times, Trials = trialBins, Restarts = [.. restarts.Skip(1)] };

        double Fitting((double Start, double End) span) =>
            Math.Floor((span.End - span.Start - window + Intervals.Slack) / width) + 1;
    }

    private static int SampleAt(SampleClock clock, double time)
    {
        var kept = Math.Min(clock.From(time), clock.Times.Length - 1);
        return clock.Kept?[kept] ?? kept;
    }

    // With nothing else to go by, bins lie on multiples of their width, from the first spike's to the last one's.
    private static Intervals WholeBins(double first, double last, double width) =>
        new([(Math.Floor(first / width) * width, (Math.Floor((last + Intervals.Slack) / width) + 1) * width)]);

    private static Intervals Bridged(Intervals sampled) => new(sampled.Spans.Concat(
        sampled.Spans.Zip(sampled.Spans.Skip(1), (before, after) => (Start: before.End, End: after.Start))
            .Where(gap => gap.End - gap.Start < LongGapSeconds)));

    /// <summary>When every chosen unit was recorded and the file marks nothing as invalid; null for always.</summary>
    private static Intervals? Observed(ChosenData data, List<string> notes)
    {
        var observed = SeriesColumn.ObservedByAll(data.Inputs.Columns);
        if (observed is not null)
        {
            var longest = data.Inputs.Columns.Max(column => column.Observed?.Seconds ?? 0);
            notes.Add(observed.Spans.Count > 0
                ? $"All units were observed for {observed.Seconds:#,0.#} s in {observed.Spans.Count} stretches" +
                    (longest > 1.01 * observed.Seconds ? $" (some for {longest:#,0.#} s)" : "") + "; other time is left out."
                : throw new InvalidInputException(
                    $"The units of '{data.File.Path}' were never all observed at once. Choose those that were with `Channels`."));
        }

        var invalid = new Intervals(TrialTimes.InvalidIn(data.File).Select(row => (row.Start, row.Stop)));
        if (invalid.Spans.Count == 0)
        {
            return observed;
        }

        notes.Add($"The file marks {invalid.Seconds:#,0.#} s as invalid, which are left out.");
        var valid = new Intervals(invalid.Spans.Select(span => span.End).Prepend(double.NegativeInfinity)
            .Zip(invalid.Spans.Select(span => span.Start).Append(double.PositiveInfinity)));
        return observed?.Intersect(valid) ?? valid;
    }

    private static List<(double Start, double End)>? AboutOnsets(ChosenData data, List<TrialTimes> trials, List<string> notes)
    {
        double[] onsets = [.. trials.Select(trial => trial.Onset).Where(double.IsFinite).Order()];
        if (onsets.Length == 0)
        {
            Protocols.Unmet(data, "trials with a 'move_onset_time'", notes);
            return null;
        }

        if (onsets.Length < trials.Count)
        {
            notes.Add($"{trials.Count - onsets.Length} trials have no movement onset and are left out.");
        }

        // Time that two trials would share goes to the first.
        return [.. onsets.Zip(onsets.Prepend(double.NegativeInfinity), (onset, earlier) =>
            (Math.Max(onset - BeforeOnset, earlier + AfterOnset), onset + AfterOnset))];
    }
}
