using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>Recordings made from a recording, for the arms of a study.</summary>
internal static class RecordingViews
{
    /// <summary>Keeps only the first share of the training part. The other parts stay where they are.</summary>
    public static Recording TrainedOn(this Recording recording, double share)
    {
        var train = recording.Split.Train;
        var split = recording.Split with { Train = train with { End = train.Start + (int)(share * train.Length) } };
        return recording.InOrder([.. Enumerable.Range(0, recording.Bins)], split);
    }

    /// <summary>
    /// The last fifth validates; a fifth that the seed places in the rest tests; and what lies on both sides of it trains.
    /// </summary>
    public static Recording Resplit(this Recording recording, long seed)
    {
        var (bins, fifth) = (recording.Bins, recording.Bins / 5);
        var place = new Rng(seed).Next(bins - (2 * fifth) + 1);
        var (start, end, held) = (Edge(place), Edge(place + fifth), Edge(bins - fifth));
        var trained = start + held - end;
        var tested = bins - (end - start);
        return recording.InOrder(
            [.. Span(0, start), .. Span(end, bins), .. Span(start, end)],
            new Split(new BinRange(0, trained), new BinRange(trained, tested), new BinRange(tested, bins)));

        // A trial stays in one part, unless it is so long that the shares would suffer.
        int Edge(int bin) => recording.Restarts.Concat(recording.Trials.Select(trial => trial.Start)).Order()
            .LastOrDefault(edge => edge <= bin && bin - edge < fifth / 4, bin);

        static IEnumerable<int> Span(int from, int to) => Enumerable.Range(from, to - from);
    }

    /// <summary>Sums inputs and averages targets over so many bins. A bin that spans a gap or two parts has no target.</summary>
    public static Recording Widened(this Recording recording, int factor)
    {
        var (bins, channels, outputs) = (recording.Bins / factor, recording.Channels, recording.Outputs);
        var (inputs, targets) = (new float[bins * channels], new float[bins * outputs]);
        var (train, validation, test) = recording.Split;
        for (var bin = 0; bin < bins * factor; bin++)
        {
            var input = inputs.AsSpan(bin / factor * channels, channels);
            var target = targets.AsSpan(bin / factor * outputs, outputs);
            TensorPrimitives.Add(input, recording.Input(bin), input);
            TensorPrimitives.MultiplyAdd(recording.Target(bin), 1f / factor, target, target);
            if (bin % factor > 0 && (recording.RestartsAt(bin) || bin == validation.Start || bin == test.Start))
            {
                target.Fill(float.NaN);
            }
        }

        return new Recording(inputs, channels, targets, outputs, recording.BinSeconds * factor)
        {
            Split = new Split(Part(train), Part(validation), Part(test)),
            Restarts = [.. recording.Restarts.Select(Next).Where(bin => bin < bins).Distinct()],
            TargetNames = recording.TargetNames,
        };

        int Next(int bin) => Math.Min(bins, (bin + factor - 1) / factor);

        BinRange Part(BinRange part) => new(Next(part.Start), Next(part.End));
    }

    /// <summary>Keeps only these channels, counted from 0.</summary>
    public static Recording WithChannels(this Recording recording, int[] kept) =>
        recording.InOrder([.. Enumerable.Range(0, recording.Bins)], recording.Split, kept);
}
