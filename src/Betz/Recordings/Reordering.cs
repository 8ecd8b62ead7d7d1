namespace Betz.Recordings;

/// <summary>Makes a recording of the bins of another.</summary>
internal static class Reordering
{
    /// <summary>These bins, and of the channels those that are kept. Activity is reset wherever the order jumps.</summary>
    public static Recording InOrder(this Recording recording, int[] order, Split split, int[]? kept = null)
    {
        kept ??= [.. Enumerable.Range(0, recording.Channels)];
        var (channels, outputs) = (kept.Length, recording.Outputs);
        var (inputs, targets) = (new float[order.Length * channels], new float[order.Length * outputs]);
        foreach (var (at, bin) in order.Index())
        {
            var input = recording.Input(bin);
            for (var c = 0; c < channels; c++)
            {
                inputs[(at * channels) + c] = input[kept[c]];
            }

            recording.Target(bin).CopyTo(targets.AsSpan(at * outputs));
        }

        var numbers = TrialNumberOfEachBin(recording);
        var trials = TrialRanges.OfMarks(order.Length, at => numbers[order[at]]);
        return new Recording(inputs, channels, targets, outputs, recording.BinSeconds)
        {
            Split = trials.Between(split) ?? split,
            Restarts = [.. Enumerable.Range(1, order.Length - 1)
                .Where(at => order[at] != order[at - 1] + 1 || recording.RestartsAt(order[at]))],
            TargetNames = recording.TargetNames,
            HasClasses = recording.HasClasses,
            Trials = trials,
            TrialNumbers = Array.ConvertAll(trials, trial => (int)numbers[order[trial.Start]]),
        };
    }

    /// <summary>From 1; NaN between trials.</summary>
    public static double[] TrialNumberOfEachBin(this Recording recording)
    {
        var numbers = new double[recording.Bins];
        Array.Fill(numbers, double.NaN);
        foreach (var (index, trial) in recording.Trials.Index())
        {
            numbers.AsSpan(trial.Start, trial.Length).Fill(recording.TrialNumber(index));
        }

        return numbers;
    }
}
